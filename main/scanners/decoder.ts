/** A barcode or a swipe. `number` is null if it was misread, or held no card's number. */
export interface Scan {
  readonly number: string | null;
}

/** Takes one connection's reports in order, and returns a scan once it is whole. */
export type Decoder = (report: Uint8Array, atMs: number) => Scan | null;
