import * as fc from "fast-check";
import { expect, it } from "vitest";
import { isWholeHeic, mayMirror } from "../../main/photo/heic.ts";

function box(type, bodyBytes, long = false) {
  const bytes = Buffer.alloc((long ? 16 : 8) + bodyBytes);
  bytes.writeUInt32BE(long ? 1 : bytes.length);
  bytes.write(type, 4);
  if (long) bytes.writeBigUInt64BE(BigInt(bytes.length), 8);
  return bytes;
}

const body = fc.integer({ min: 8, max: 300 });
const file = fc
  .tuple(body, body, fc.boolean())
  .map(([meta, mdat, long]) =>
    Buffer.concat([box("ftyp", 8), box("meta", meta), box("mdat", mdat, long)]),
  );

it("notices a mirroring box, and no other", () => {
  expect([box("imir", 1), box("irot", 1)].map(mayMirror)).toEqual([true, false]);
});

it("accepts a whole file, whatever follows it", async () => {
  const whole = (bytes, trailer) => isWholeHeic(Buffer.concat([bytes, trailer]));
  await fc.assert(fc.property(file, fc.uint8Array(), whole), { seed: 1 });
});

it("refuses a file that is cut anywhere", async () => {
  const refused = (bytes, at) => !isWholeHeic(bytes.subarray(0, at % bytes.length));
  await fc.assert(fc.property(file, fc.nat(), refused), { seed: 1, numRuns: 1000 });
});

it("refuses arbitrary bytes without throwing", async () => {
  const mostlySmall = fc.array(fc.constantFrom(0, 0, 0, 1, 8, 16, 255), {
    maxLength: 200,
    size: "max",
  });
  await fc.assert(
    fc.property(
      mostlySmall,
      (bytes) => expect(isWholeHeic(Uint8Array.from(bytes))).toBe(false) && true,
    ),
    { seed: 1, numRuns: 1000 },
  );
});
