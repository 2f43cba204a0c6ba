import { alignedWith, depthBelow, lengthInHeights } from "./band.ts";
import { hasArrow, suitsField } from "./buttons.ts";
import { isBurntOut } from "./exposure.ts";
import type { Candidate, Toolbar } from "./survey.ts";
import type { Field } from "./trace.ts";

/** A toolbar is at most this many times as high as its field. */
const MAX_TOOLBAR_HEIGHTS = 1.6;

/** Moiré hides edges in stripes, so this much of a field's start is enough. */
const MIN_EDGED_HEIGHTS = 4;

/** Whether the other's edges run above and below the start of the field. */
function encloses(other: Field, { field }: Toolbar): boolean {
  const band = other.edges === "none" ? null : alignedWith(field, other);
  const height = field.height(field.left);
  return (
    band !== null &&
    band.left < field.left + height &&
    band.right > field.left + MIN_EDGED_HEIGHTS * height &&
    Math.abs(depthBelow(field, band)) < 0.2 &&
    band.height(field.left) < MAX_TOOLBAR_HEIGHTS * height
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
  const form = (hasArrow(buttons) ? 2000 : 0) + (suitsField(buttons, field) ? 1000 : 0);
  return form + lengthInHeights(field);
}

/** Whether it is the same field by other edges, and not a chip or a selection inside it. */
function isSameField(bar: Field, field: Field): boolean {
  // An edgeless field ends with its text, and shorter edges would cut that.
  if (bar.edges === "none" && field.right < bar.right - 0.3 * bar.height(bar.left)) return false;
  return (
    alignedWith(bar, field) === field &&
    Math.abs(depthBelow(bar, field)) < 0.3 &&
    Math.abs(field.left - bar.left) < 0.7 * bar.height(bar.left) &&
    field.right - field.left > 0.6 * (bar.right - bar.left)
  );
}

/** Upside down, an icon at a toolbar's right end can pass for one arrow, but not for two. */
function uprightOf(toolbars: Toolbar[], all: readonly Candidate[]): Toolbar[] {
  const sure = [...toolbars, ...all].find(({ buttons }) => buttons?.kind === "arrows");
  return sure ? toolbars.filter(({ field }) => alignedWith(sure.field, field) === field) : toolbars;
}

/** The likeliest address bar: the longest field with an arrow, by its innermost edges. */
export function chooseToolbar(candidates: readonly Candidate[]): Toolbar | null {
  const readable = candidates
    .filter((candidate): candidate is Toolbar => candidate.buttons !== null)
    .filter((toolbar) => mayBeRead(toolbar, candidates));
  const toolbars = uprightOf(
    readable.sort((a, b) => merit(b) - merit(a)),
    candidates,
  );
  const [best] = toolbars;
  if (!best) return null;
  const looseness = ({ field }: Toolbar): number =>
    field.height(field.left) * (field.edges === "alike" ? 1 : 2);
  return toolbars
    .filter(({ field, buttons }) => isSameField(best.field, field) && suitsField(buttons, field))
    .reduce((a, b) => (looseness(b) < looseness(a) ? b : a), best);
}
