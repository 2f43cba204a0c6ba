import { quantile } from "../ocr/plane.ts";
import { alignedWith, depthBelow, lengthInHeights, unroll } from "./band.ts";
import { hasArrow } from "./buttons.ts";
import type { Candidate, Toolbar } from "./survey.ts";
import type { Field } from "./trace.ts";

/** From this grey level on, a light field and its toolbar can both come out as white. */
const BURNT_OUT = 248;

function isBurntOut(field: Field): boolean {
  const grid = { from: field.left, stepPx: field.height(field.left) / 8, columns: 32, rows: 9 };
  return quantile(unroll(field, { ...grid, rowsPerHeight: 8 }).data, 0.7) >= BURNT_OUT;
}

/** A field without edges is read only where the exposure explains that. */
function mayBeRead(candidate: Candidate): candidate is Toolbar {
  const { field, buttons } = candidate;
  return buttons !== null && (field.edges !== "none" || isBurntOut(field));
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

/** The likeliest address bar: the longest field with an arrow, by its innermost edges. */
export function chooseToolbar(candidates: readonly Candidate[]): Toolbar | null {
  const toolbars = candidates.filter(mayBeRead).sort((a, b) => merit(b) - merit(a));
  const [best] = toolbars;
  if (!best) return null;
  const looseness = ({ field }: Toolbar): number =>
    field.height(field.left) * (field.edges === "alike" ? 1 : 2);
  return toolbars
    .filter(({ field }) => isSameField(best.field, field))
    .reduce((a, b) => (looseness(b) < looseness(a) ? b : a), best);
}
