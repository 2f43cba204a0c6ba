import sharp from "sharp";

sharp.cache(false);

/** The nearest-rank percentile, so always a value that was measured. */
export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1] ?? Number.NaN;
}

export function median(values: readonly number[]): number {
  return percentile(values, 0.5);
}

async function timesMs(runs: number, work: () => unknown): Promise<number[]> {
  const times: number[] = [];
  for (let run = 0; run < runs; run++) {
    const startMs = performance.now();
    await work();
    times.push(performance.now() - startMs);
  }
  return times;
}

export async function medianMs(runs: number, work: () => unknown): Promise<number> {
  return median(await timesMs(runs, work));
}

/**
 * The baseline: the fastest way that sharp has to one channel of a photo, and its fastest run. A run
 * whose output lands on new pages can take twice as long, which would flatter every ratio.
 */
export async function decodeMs(photo: Uint8Array, runs = 3): Promise<number> {
  const decode = (): Promise<Buffer> =>
    sharp(photo, { ignoreIcc: true }).extractChannel(1).raw().toBuffer();
  return Math.min(...(await timesMs(runs, decode)));
}
