export interface Point {
  readonly x: number;
  readonly y: number;
}

/** From the challenge, in cells, to the photo, in pixels. Pixel 0 spans 0 to 1, as does cell 0. */
export type Warp = (x: number, y: number) => Point;

export interface Anchor {
  readonly cell: Point;
  readonly photo: Point;
  /** How far off the measurement may be. */
  readonly errorCells: number;
}

/** A lens bends smoothly: over this share of the challenge, by about this share of it. */
const BEND_REACH = 0.5;
const BEND_SIZE = 0.01;
/** Keeps the perspective terms finite when the anchors say nothing about them. */
const PERSPECTIVE_RIDGE = 1e-7;

/** Solves a symmetric positive definite system by Cholesky's method, for each right-hand side. */
function solve(matrix: Float64Array, sides: readonly Float64Array[]): void {
  const n = Math.sqrt(matrix.length);
  const at = (row: number, column: number): number => matrix[row * n + column] as number;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = at(i, j);
      for (let k = 0; k < j; k++) rest -= at(i, k) * at(j, k);
      matrix[i * n + j] = i === j ? Math.sqrt(rest) : rest / at(j, j);
    }
  }
  for (const side of sides) {
    for (let i = 0; i < n; i++) {
      let rest = side[i] as number;
      for (let k = 0; k < i; k++) rest -= at(i, k) * (side[k] as number);
      side[i] = rest / at(i, i);
    }
    for (let i = n - 1; i >= 0; i--) {
      let rest = side[i] as number;
      for (let k = i + 1; k < n; k++) rest -= at(k, i) * (side[k] as number);
      side[i] = rest / at(i, i);
    }
  }
}

/** Weighted least squares, about the first anchor and in units of `span` for good conditioning. */
function fitHomography(anchors: readonly Anchor[], span: number): Warp {
  const { cell: cellOrigin, photo: photoOrigin } = anchors[0] as Anchor;
  const normal = new Float64Array(64);
  const terms = new Float64Array(8);
  const addEquation = (row: readonly number[], value: number, weight: number): void => {
    for (let i = 0; i < 8; i++) {
      const weighted = weight * (row[i] as number);
      terms[i] = (terms[i] as number) + weighted * value;
      for (let j = 0; j <= i; j++) {
        normal[8 * i + j] = (normal[8 * i + j] as number) + weighted * (row[j] as number);
      }
    }
  };
  for (const { cell, photo, errorCells } of anchors) {
    const u = (cell.x - cellOrigin.x) / span;
    const v = (cell.y - cellOrigin.y) / span;
    const x = (photo.x - photoOrigin.x) / span;
    const y = (photo.y - photoOrigin.y) / span;
    addEquation([u, v, 1, 0, 0, 0, -u * x, -v * x], x, errorCells ** -2);
    addEquation([0, 0, 0, u, v, 1, -u * y, -v * y], y, errorCells ** -2);
  }
  addEquation([0, 0, 0, 0, 0, 0, 1, 0], 0, PERSPECTIVE_RIDGE);
  addEquation([0, 0, 0, 0, 0, 0, 0, 1], 0, PERSPECTIVE_RIDGE);
  solve(normal, [terms]);
  const [a = 0, b = 0, c = 0, d = 0, e = 0, f = 0, g = 0, h = 0] = terms;
  return (x, y) => {
    const u = (x - cellOrigin.x) / span;
    const v = (y - cellOrigin.y) / span;
    const scale = span / (g * u + h * v + 1);
    return {
      x: photoOrigin.x + scale * (a * u + b * v + c),
      y: photoOrigin.y + scale * (d * u + e * v + f),
    };
  };
}

/**
 * A homography through four or more anchors, plus Gaussian-process regression on what it leaves.
 * Phones correct their lenses in software, so what bend remains follows no simple radial law.
 */
export function fitWarp(anchors: readonly Anchor[], spanCells: number): Warp {
  const flat = fitHomography(anchors, spanCells);
  const falloff = -0.5 / (BEND_REACH * spanCells) ** 2;
  const likeness = ({ cell }: Anchor, x: number, y: number): number =>
    Math.exp(falloff * ((cell.x - x) ** 2 + (cell.y - y) ** 2));

  const n = anchors.length;
  const covariance = new Float64Array(n * n);
  const pullX = new Float64Array(n);
  const pullY = new Float64Array(n);
  anchors.forEach(({ cell, photo, errorCells }, i) => {
    for (let j = 0; j < i; j++) {
      covariance[i * n + j] = likeness(anchors[j] as Anchor, cell.x, cell.y);
    }
    covariance[i * n + i] = 1 + (errorCells / (BEND_SIZE * spanCells)) ** 2;
    const predicted = flat(cell.x, cell.y);
    pullX[i] = photo.x - predicted.x;
    pullY[i] = photo.y - predicted.y;
  });
  solve(covariance, [pullX, pullY]);

  return (cellX, cellY) => {
    let { x, y } = flat(cellX, cellY);
    for (let i = 0; i < n; i++) {
      const weight = likeness(anchors[i] as Anchor, cellX, cellY);
      x += weight * (pullX[i] as number);
      y += weight * (pullY[i] as number);
    }
    return { x, y };
  };
}
