import { createCipheriv, createHash } from "node:crypto";

export type Seed = number | string;

/** An endless repeatable stream of bytes. Seeds that differ at all give unrelated streams. */
export function seededBytes(seed: Seed): (count: number) => Buffer {
  const key = createHash("sha256").update(String(seed)).digest();
  const cipher = createCipheriv("aes-256-ctr", key, Buffer.alloc(16));
  return (count) => cipher.update(Buffer.alloc(count));
}

/** Repeatable numbers, uniform between `low` and `high`. */
export function seededUniform(seed: Seed): (low: number, high: number) => number {
  const bytes = seededBytes(seed);
  return (low, high) => low + ((high - low) * bytes(4).readUInt32LE()) / 2 ** 32;
}

/** Turns a uniform byte into a value with mean 0 and variance 1 that is close to Gaussian. */
export const NORMAL_OF_BYTE = ((): Float32Array => {
  // Tukey's lambda distribution with λ = 0.14 is the usual closed form for the normal quantiles.
  const quantiles = Array.from({ length: 256 }, (_, byte) => {
    const share = (byte + 0.5) / 256;
    return share ** 0.14 - (1 - share) ** 0.14;
  });
  const deviation = Math.sqrt(quantiles.reduce((sum, value) => sum + value * value, 0) / 256);
  return Float32Array.from(quantiles, (value) => value / deviation);
})();
