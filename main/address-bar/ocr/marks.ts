import { agreement, type Line } from "./fit.ts";
import { COLUMNS_PER_X_HEIGHT, distanceTo, heightOfRow, ROWS } from "./glyphs.ts";
import type { Placed } from "./layout.ts";

/** In x-heights. Fonts differ from the forms by less, and an accent stands further from its letter. */
const STROKE_REACH = 0.25;

/** The strongest ink above or below the letters that none of their strokes accounts for. */
export function strayInk(line: Line, placed: readonly Placed[], from: number, to: number): number {
  let most = 0;
  for (let column = Math.max(0, from); column < Math.min(to, line.columns); column++) {
    for (let row = 0; row < ROWS; row++) {
      const y = heightOfRow(row);
      const ink = line.cells[column * ROWS + row] as number;
      if (ink <= most || (y > -0.1 && y < 1.1)) continue;
      const isExplained = placed.some(({ glyph, column: origin }) => {
        const x = (column - origin) / COLUMNS_PER_X_HEIGHT;
        return (
          x > -1 &&
          x < 3 &&
          glyph.segments.some((segment) => distanceTo(segment, x, y) < STROKE_REACH)
        );
      });
      if (!isExplained) most = ink;
    }
  }
  return most;
}

/** The cosine between a glyph and the ink in its room: 1 if they have the same shape. */
export function likenessOf(line: Line, { glyph, column }: Placed): number {
  const room = line.cells.subarray(column * ROWS, (column + glyph.advance) * ROWS);
  const energy = room.reduce((sum, ink) => sum + ink * ink, 0);
  return agreement(glyph, line, column) / Math.sqrt(energy * glyph.energy || 1);
}

/** The first letter's strength against the next ones of its label, which are dimmed as it is. */
export function firstStrength(line: Line, letters: readonly Placed[]): number {
  const dot = letters.findIndex(({ glyph }) => glyph.symbol === ".");
  const [first = 1, ...next] = letters
    .slice(0, dot < 0 ? 4 : Math.min(4, dot))
    .map(({ glyph, column }) => agreement(glyph, line, column) / glyph.energy);
  return next.length === 0 ? 1 : first / Math.max(...next);
}
