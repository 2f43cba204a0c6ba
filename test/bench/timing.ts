import sharp from "sharp";

sharp.cache(false);

/** The nearest-rank percentile, so always a value that was measured. */
export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1] ?? Number.NaN;
}

export function median(values: readonly number[]): number {
  return percentile(values, 0.5);
}

export async function medianMs(runs: number, work: () => unknown): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < runs; run++) {
    const startMs = performance.now();
    await work();
    times.push(performance.now() - startMs);
  }
  return median(times);
}

/** The baseline: the fastest way that sharp has to one channel of a photo. */
export function decodeMs(photo: Uint8Array, runs = 3): Promise<number> {
  return medianMs(runs, () => sharp(photo, { ignoreIcc: true }).extractChannel(1).raw().toBuffer());
}
