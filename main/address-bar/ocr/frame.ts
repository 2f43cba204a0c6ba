import { agreement, Fit, type Line } from "./fit.ts";
import { COLUMNS_PER_X_HEIGHT, glyphsOf, heightOfRow, ROWS } from "./glyphs.ts";
import { layOut } from "./layout.ts";
import { between, type Plane, resample } from "./plane.ts";

/** Where the letters of a text stand, in its pixels. */
export interface Frame {
  readonly xHeightPx: number;
  /** Fonts differ in width, and so does a strip whose photo was taken from the side. */
  readonly columnsPerPx: number;
  /** At the left end, the middle and the right end, since a lens bends a line. */
  readonly baselines: readonly number[];
  /** How far upright strokes lean right, in columns for each x-height. Rectifying leaves a little. */
  readonly lean: number;
}

/** In a bar of 64 pixels. Browsers use 13 to 17. */
const [LEAST_X_HEIGHT_PX, MOST_X_HEIGHT_PX] = [9, 24];

/** A text that must be squeezed or spread by more than this is another text. */
const [LEAST_WIDENING, MOST_WIDENING] = [0.85, 1.2];

function straightened({ width, height, data }: Plane, { xHeightPx, baselines, lean }: Frame): Line {
  const cells = new Float32Array(width * ROWS);
  const knots = Float32Array.from(baselines);
  for (let x = 0; x < width; x++) {
    const baseline = between(knots, (x / width) * (knots.length - 1));
    for (let row = 0; row < ROWS; row++) {
      const y = baseline - heightOfRow(row) * xHeightPx;
      const above = Math.floor(y);
      if (above < 0 || above + 1 >= height) continue;
      const at =
        above * width + Math.max(0, Math.min(width - 1, x + lean * (heightOfRow(row) - 0.5)));
      cells[x * ROWS + row] =
        between(data, at) * (1 - y + above) + between(data, at + width) * (y - above);
    }
  }
  return { columns: width, cells };
}

function widened(text: Plane, { columnsPerPx }: Frame): Plane {
  const columns = Math.round(text.width * columnsPerPx);
  return resample(
    text,
    { left: 0, top: 0, right: text.width, bottom: text.height },
    columns,
    text.height,
  );
}

/** The text on the glyphs' grid. */
export function lineOf(text: Plane, frame: Frame): Line {
  return straightened(widened(text, frame), frame);
}

/** Matches the ink of each row with what these symbols would put there, wherever each one stands. */
function roughFrame({ width, height, data }: Plane, symbols: readonly string[]): Frame {
  const expected = new Float32Array(ROWS);
  for (const symbol of symbols) {
    for (const { cells, inks } of glyphsOf(symbol)
      .filter(({ stretch }) => stretch === 0)
      .slice(0, 1)) {
      cells.forEach((cell, at) => {
        expected[cell % ROWS] = (expected[cell % ROWS] as number) + (inks[at] as number);
      });
    }
  }
  const seen = Float32Array.from({ length: height }, (_, y) =>
    data.subarray(y * width, (y + 1) * width).reduce((sum, ink) => sum + ink, 0),
  );
  const least = expected.reduce((sum, ink) => sum + ink * ink, 0) / 4;
  let best = { likeness: 0, xHeightPx: LEAST_X_HEIGHT_PX, baseline: 0 };
  for (let xHeightPx = LEAST_X_HEIGHT_PX; xHeightPx <= MOST_X_HEIGHT_PX; xHeightPx += 0.5) {
    for (let baseline = xHeightPx; baseline < height; baseline += 0.5) {
      let [shared, energy] = [0, 0];
      for (let row = 0; row < ROWS; row++) {
        const ink = between(seen, baseline - heightOfRow(row) * xHeightPx);
        shared += ink * (expected[row] as number);
        energy += ink * ink;
      }
      // Ink that is only paper's noise must not win by its shape.
      const likeness = (shared / Math.sqrt(energy || 1)) * Math.min(1, shared / least);
      if (likeness > best.likeness) best = { likeness, xHeightPx, baseline };
    }
  }
  return {
    xHeightPx: best.xHeightPx,
    columnsPerPx: COLUMNS_PER_X_HEIGHT / best.xHeightPx,
    baselines: [best.baseline, best.baseline, best.baseline],
    lean: 0,
  };
}

/** Moves the x-line alone, the baseline alone, each part of both, and the lean. */
function nudged(frame: Frame, stepPx: number): Frame[] {
  const { xHeightPx, baselines, lean } = frame;
  return [stepPx, -stepPx].flatMap((step) => [
    { ...frame, lean: lean + step / 2 },
    { ...frame, xHeightPx: xHeightPx + step },
    { ...frame, xHeightPx: xHeightPx + step, baselines: baselines.map((y) => y + step) },
    ...baselines.map((y, at) => ({ ...frame, baselines: baselines.with(at, y + step) })),
  ]);
}

/** The frame in which these symbols cover the text best, or null if they cannot stand in it. */
export function frameOf(text: Plane, symbols: readonly string[]): Frame | null {
  let frame = roughFrame(text, symbols);
  const wide = widened(text, frame);
  const fit = new Fit(straightened(wide, frame));
  const layout = layOut(fit, symbols, fit.anywhere(), fit.anywhere());
  if (!layout) return null;
  const likenessOf = (tried: Frame): number => {
    const line = straightened(wide, tried);
    let [shared, energy] = [0, 0];
    for (const { glyph, column } of layout.placed) shared += agreement(glyph, line, column);
    for (let at = 0; at < line.cells.length; at++) energy += (line.cells[at] as number) ** 2;
    return shared / Math.sqrt(energy || 1);
  };
  let best = likenessOf(frame);
  for (const stepPx of [1, 1, 0.5, 0.5, 0.25]) {
    for (let move = 0; move < nudged(frame, stepPx).length; move++) {
      const tried = nudged(frame, stepPx)[move] as Frame;
      const likeness = likenessOf(tried);
      if (likeness > best) [best, frame] = [likeness, tried];
    }
  }
  if (frame.xHeightPx < LEAST_X_HEIGHT_PX) return null;
  const usual = layout.placed.reduce((sum, { glyph }) => sum + glyph.usualAdvance, 0);
  const widening = usual / ((layout.columns.at(-1) as number) - (layout.columns[0] as number));
  return {
    ...frame,
    columnsPerPx: frame.columnsPerPx * Math.max(LEAST_WIDENING, Math.min(MOST_WIDENING, widening)),
  };
}
