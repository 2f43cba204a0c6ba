import * as fc from "fast-check";
import { expect, it } from "vitest";
import { enrol } from "../../main/prnu/enrol.ts";
import { buildHalf, decodeFingerprint, encodeFingerprint } from "../../main/prnu/fingerprint.ts";
import { MAX_SKETCHES } from "../../main/prnu/sketch.ts";
import { noise, wallResiduals } from "./cameras.ts";

const { fingerprint: stored } = enrol(wallResiduals(3, [noise("sensor"), 0.5]));

it("comes back from storage unchanged, wherever its bytes lie", () => {
  const shifted = Uint8Array.from([0, ...stored]).subarray(1);
  const fingerprint = decodeFingerprint(shifted);
  expect(fingerprint.halves.map(({ photos }) => photos)).toEqual([2, 1]);
  expect(Buffer.from(encodeFingerprint(fingerprint)).equals(stored)).toBe(true);
});

it.each([
  [4032, 3024],
  [4096, 3200],
  [12000, 9000],
])("takes at most 4 MB at %i × %i", (width, height) => {
  const half = buildHalf({ width, height }, [], 0);
  const sketches = Array(MAX_SKETCHES).fill(decodeFingerprint(stored).sketches[0]);
  const bytes = encodeFingerprint({
    width,
    height,
    halves: [half, half],
    refined: false,
    sketches,
  });
  // Encryption adds 28 bytes.
  expect(bytes.length + 28).toBeLessThanOrEqual(4_000_000);
});

it("refuses a newer format by name", () => {
  const newer = stored.slice();
  newer[4] = 2;
  expect(() => decodeFingerprint(newer)).toThrow("format 2 is unknown");
});

it("refuses any other length", async () => {
  await fc.assert(
    fc.property(fc.nat(stored.length - 1), (length) => {
      expect(() => decodeFingerprint(stored.subarray(0, length))).toThrow(/fingerprint/);
    }),
    { seed: 1 },
  );
});

it("refuses any size in the header that does not fit the body", async () => {
  const side = fc.integer({ min: 2048, max: 2 ** 32 - 1 });
  await fc.assert(
    fc.property(side, side, (width, height) => {
      const changed = stored.slice();
      new Uint32Array(changed.buffer, 8, 2).set([width, height]);
      expect(() => decodeFingerprint(changed)).toThrow("length does not fit");
    }),
    { seed: 1 },
  );
});
