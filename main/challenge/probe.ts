import { createCipheriv } from "node:crypto";

/** An AES-256 key. */
export const PROBE_SEED_BYTES = 32;
/** In grey levels. ABC's variance of 5: a stronger probe would drown the sensor's pattern. */
export const PROBE_DEVIATION = Math.sqrt(5);

/** Each use of the seed has its own range of the cipher's counter, so that they are independent. */
const STREAMS = { probe: 0, windows: 1 } as const;

export function secretBytes(seed: string, use: keyof typeof STREAMS, count: number): Uint8Array {
  const counter = Buffer.alloc(16);
  counter[0] = STREAMS[use];
  const cipher = createCipheriv("aes-256-ctr", Buffer.from(seed, "hex"), counter);
  return cipher.update(Buffer.alloc(count));
}

/** Turns a uniform byte into a whole number of grey levels, Gaussian and with a mean of zero. */
const LEVEL_OF_BYTE = ((): Int8Array => {
  const reach = Math.ceil(4 * PROBE_DEVIATION);
  const density = Array.from({ length: 2 * reach + 1 }, (_, i) =>
    Math.exp(-0.5 * ((i - reach) / PROBE_DEVIATION) ** 2),
  );
  const total = density.reduce((sum, value) => sum + value);
  const levels = new Int8Array(256);
  let below = 0;
  density.forEach((value, i) => {
    levels.fill(i - reach, Math.round((256 * below) / total));
    below += value;
  });
  return levels;
})();

/** What the probe adds to each cell, row by row. */
export function generateProbe(seed: string, cells: number): Int8Array {
  const bytes = secretBytes(seed, "probe", cells);
  const probe = new Int8Array(bytes.buffer, bytes.byteOffset, cells);
  for (let i = 0; i < cells; i++) probe[i] = LEVEL_OF_BYTE[bytes[i] as number] as number;
  return probe;
}
