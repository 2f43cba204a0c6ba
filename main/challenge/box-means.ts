/** The mean of any box of a square of cells, in constant time. */
export class BoxMeans {
  readonly #stride: number;
  readonly #sums: Float64Array;

  constructor(cells: Float32Array, side: number) {
    const stride = side + 1;
    const sums = new Float64Array(stride * stride);
    for (let y = 0; y < side; y++) {
      let row = 0;
      for (let x = 0; x < side; x++) {
        row += cells[y * side + x] as number;
        sums[(y + 1) * stride + x + 1] = (sums[y * stride + x + 1] as number) + row;
      }
    }
    this.#stride = stride;
    this.#sums = sums;
  }

  of(left: number, top: number, width: number, height: number): number {
    const sums = this.#sums;
    const above = top * this.#stride + left;
    const below = above + height * this.#stride;
    const toRight = (sums[below + width] as number) - (sums[above + width] as number);
    const toLeft = (sums[below] as number) - (sums[above] as number);
    return (toRight - toLeft) / (width * height);
  }
}
