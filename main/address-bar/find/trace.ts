import { Matrix, solve } from "ml-matrix";
import { type Band, changes, flipped, peakPlace, rowMeans, straightBand, unroll } from "./band.ts";
import type { EdgePair } from "./edges.ts";

const ROWS_PER_HEIGHT = 24;
const ROWS = 33;
const TOP_ROW = 4;
const BOTTOM_ROW = TOP_ROW + ROWS_PER_HEIGHT;
const STEP_HEIGHTS = 0.5;
/** A field 150 times as long as high would span two 4K monitors. */
const MAX_STEPS = 300;
/** An edge goes on while it keeps this share of its strength beside the text. */
const MIN_STRENGTH = 0.35;
/** One this many times as strong belongs to something else. */
const MAX_STRENGTH = 4;
/** The edges stray no further from their smooth course, as a root mean square in heights. */
const MAX_STRAY = 0.04;
/** A mouse pointer or moiré may hide it for this many steps. */
const MAX_MISSES = 2;
/** A shorter field says too little about the lens's bend. */
const MIN_BEND_STEPS = 24;

/** A band between two edges, followed to both of its ends. */
export interface Field extends Band {
  /** Whether it runs out of the photo on that side. */
  readonly cutLeft: boolean;
  readonly cutRight: boolean;
  /**
   * "alike" edges have the same surroundings beyond them, as a field's do. "unlike" ones bound a
   * strip between two things. A field with "none" is known only by its text and its buttons.
   */
  readonly edges: "alike" | "unlike" | "none";
}

interface Station {
  readonly x: number;
  readonly y: number;
  readonly height: number;
}

/** The strongest change of the wanted sign near a row, and its share of the wanted one. */
function edgeNear(change: Float32Array, row: number, wanted: number): [number, number] {
  let best = row;
  for (let at = row - 2; at <= row + 2; at++) {
    if ((change[at] as number) / wanted > (change[best] as number) / wanted) best = at;
  }
  const share = (change[best] as number) / wanted;
  const isPeak = [best - 1, best + 1].every((at) => (change[at] as number) / wanted <= share);
  return [peakPlace(change, best) - row, isPeak && share <= MAX_STRENGTH ? share : 0];
}

/** Follows both edges to the right from the middle of the text. */
function follow({ band, top, bottom }: EdgePair): { stations: Station[]; cut: boolean } {
  let x = (band.left + band.right) / 2;
  let [y, height] = [band.middle(x), band.height(x)];
  let slope = band.middle(x + 1) - y;
  const stations: Station[] = [];
  for (let step = 0, misses = 0; step < MAX_STEPS && misses <= MAX_MISSES; step++) {
    const stepPx = STEP_HEIGHTS * height;
    const [left, right] = [x - stepPx / 2, x + stepPx / 2];
    const grid = { from: left, stepPx: stepPx / 8, columns: 8, rows: ROWS };
    const piece = straightBand(band.view, { left, right, y, slope }, height);
    const tones = rowMeans(unroll(piece, { ...grid, rowsPerHeight: ROWS_PER_HEIGHT }));
    if (tones.subarray(TOP_ROW - 1, BOTTOM_ROW + 2).some(Number.isNaN)) {
      return { stations, cut: misses < MAX_MISSES };
    }
    const change = changes(tones);
    const [upperShift, upper] = edgeNear(change, TOP_ROW, -top);
    const [lowerShift, lower] = edgeNear(change, BOTTOM_ROW, bottom);
    if (Math.min(upper, lower) < MIN_STRENGTH) {
      misses++;
    } else {
      misses = 0;
      const rowPx = height / ROWS_PER_HEIGHT;
      const drift = (rowPx * (upperShift + lowerShift)) / 2;
      const growth = rowPx * (lowerShift - upperShift);
      stations.push({ x, y: y + drift, height: height + growth });
      y += 0.5 * drift;
      slope += (0.08 * drift) / stepPx;
      height += 0.1 * growth;
    }
    x += stepPx;
    y += slope * stepPx;
  }
  return { stations, cut: false };
}

/** The least-squares polynomial of that degree. */
function polynomial(
  stations: Station[],
  key: "y" | "height",
  degree: number,
): (x: number) => number {
  const from = (stations[0] as Station).x;
  const span = (stations.at(-1) as Station).x - from;
  const powers = stations.map(({ x }) =>
    Array.from({ length: degree + 1 }, (_, power) => ((x - from) / span) ** power),
  );
  const values = Matrix.columnVector(stations.map((station) => station[key]));
  const [a = 0, b = 0, c = 0] = solve(new Matrix(powers), values).to1DArray();
  return (x) => a + ((x - from) / span) * (b + (c * (x - from)) / span);
}

/** A round end reaches further than the edges do. It is a change like theirs, at half height. */
function tipOf(band: Band, wanted: number): number {
  const stepPx = band.height(band.right) / ROWS_PER_HEIGHT;
  const from = band.right - 6 * stepPx;
  const grid = { from, stepPx, columns: 28, rows: 5, rowsPerHeight: ROWS_PER_HEIGHT };
  const { width, height, data } = unroll(band, grid);
  const tones = new Float32Array(width);
  data.forEach((tone, i) => {
    tones[i % width] = (tones[i % width] as number) + tone / height;
  });
  const misfits = changes(tones).map((change, i, all) => {
    const share = change / wanted;
    const isPeak = [all[i - 1], all[i + 1]].every((other = 0) => share >= other / wanted);
    return isPeak && share > MIN_STRENGTH ? Math.abs(Math.log(share)) + Math.abs(i - 14) / 12 : 9;
  });
  const least = Math.min(...misfits);
  return from + stepPx * (least < 2 ? misfits.indexOf(least) + 0.5 : 14);
}

/** The field whose edges these are, or null if it is shorter than that. */
export function traceField(pair: EdgePair, minLengthHeights: number): Field | null {
  const { band, top, bottom } = pair;
  const after = follow(pair);
  const before = follow({ band: flipped(band), top: bottom, bottom: top });
  const stations = [
    ...before.stations.map(({ x, y, height }) => ({ x: -x, y: -y, height })).reverse(),
    ...after.stations.slice(1),
  ];
  if (stations.length * STEP_HEIGHTS < minLengthHeights) return null;
  const [left, right] = [(stations[0] as Station).x, (stations.at(-1) as Station).x];
  const level = stations.slice(1, -1);
  const taper = polynomial(level, "height", 1);
  const traced = {
    view: band.view,
    left,
    right,
    middle: polynomial(level, "y", stations.length < MIN_BEND_STEPS ? 1 : 2),
    height: (x: number): number => taper(Math.max(left, Math.min(right, x))),
  };
  const strays = level.map(
    ({ x, y, height }) =>
      ((y - traced.middle(x)) ** 2 + (height - traced.height(x)) ** 2 / 4) / height ** 2,
  );
  if (strays.reduce((a, b) => a + b) / level.length > MAX_STRAY ** 2) return null;
  const wanted = (top + bottom) / 2;
  return {
    ...traced,
    left: before.cut ? left : -tipOf(flipped(traced), wanted),
    right: after.cut ? right : tipOf(traced, wanted),
    cutLeft: before.cut,
    cutRight: after.cut,
    edges: top * bottom > 0 ? "alike" : "unlike",
  };
}

export function flippedField(field: Field): Field {
  return { ...field, ...flipped(field), cutLeft: field.cutRight, cutRight: field.cutLeft };
}
