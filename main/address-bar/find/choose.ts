import { alignedWith, depthBelow, lengthInHeights } from "./band.ts";
import { hasArrow } from "./buttons.ts";
import { isBurntOut } from "./exposure.ts";
import type { Candidate, Toolbar } from "./survey.ts";
import type { Field } from "./trace.ts";

/** A toolbar is at most this many times as high as its field. */
const MAX_TOOLBAR_HEIGHTS = 1.6;

/** Whether the other's edges run above and below the buttons and all of the field. */
function encloses(other: Field, { field, buttons }: Toolbar): boolean {
  const band = other.edges === "none" ? null : alignedWith(field, other);
  return (
    band !== null &&
    band.left < buttons.first &&
    band.right > field.right &&
    Math.abs(depthBelow(field, band)) < 0.2 &&
    band.height(field.left) < MAX_TOOLBAR_HEIGHTS * field.height(field.left)
  );
}

/** Overexposure can take all edges. Moiré can take a faint field's, but leaves its toolbar's. */
function mayBeRead(toolbar: Toolbar, all: readonly Candidate[]): boolean {
  const { field } = toolbar;
  return (
    field.edges !== "none" ||
    isBurntOut(field) ||
    all.some((other) => encloses(other.field, toolbar))
  );
}

function merit({ field, buttons }: Toolbar): number {
  return (hasArrow(buttons) ? 1000 : 0) + lengthInHeights(field);
}

/** Whether it is the same field by other edges, and not a chip or a selection inside it. */
function isSameField(bar: Field, field: Field): boolean {
  return (
    alignedWith(bar, field) === field &&
    Math.abs(depthBelow(bar, field)) < 0.3 &&
    Math.abs(field.left - bar.left) < 0.7 * bar.height(bar.left) &&
    field.right - field.left > 0.6 * (bar.right - bar.left)
  );
}

/** Upside down, an icon at a toolbar's right end can pass for one arrow, but not for two. */
function uprightOf(toolbars: Toolbar[]): Toolbar[] {
  const sure = toolbars.find(({ buttons }) => buttons.kind === "arrows");
  return sure ? toolbars.filter(({ field }) => alignedWith(sure.field, field) === field) : toolbars;
}

/** The likeliest address bar: the longest field with an arrow, by its innermost edges. */
export function chooseToolbar(candidates: readonly Candidate[]): Toolbar | null {
  const readable = candidates
    .filter((candidate): candidate is Toolbar => candidate.buttons !== null)
    .filter((toolbar) => mayBeRead(toolbar, candidates));
  const toolbars = uprightOf(readable.sort((a, b) => merit(b) - merit(a)));
  const [best] = toolbars;
  if (!best) return null;
  const looseness = ({ field }: Toolbar): number =>
    field.height(field.left) * (field.edges === "alike" ? 1 : 2);
  return toolbars
    .filter(({ field }) => isSameField(best.field, field))
    .reduce((a, b) => (looseness(b) < looseness(a) ? b : a), best);
}
