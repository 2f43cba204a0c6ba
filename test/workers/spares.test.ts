import { expect, it } from "vitest";
import { Spares } from "../../main/workers/spares.ts";

it.each([1, 4099, 4 * 1024 * 1024 + 3])(
  "hands a buffer of %i bytes out again, wiped",
  async (bytes) => {
    const spares = new Spares(1);
    const used = new Uint8Array(spares.take(bytes)).fill(7);
    const wiping = spares.give(used);
    expect(spares.take(bytes)).not.toBe(used.buffer);
    await wiping;
    expect(spares.take(bytes)).toBe(used.buffer);
    expect(used.includes(7)).toBe(false);
    expect(spares.take(bytes)).not.toBe(used.buffer);
  },
);

it("keeps no more than its limit, and hands out none that is too short", async () => {
  const spares = new Spares(1);
  const [kept, extra] = [spares.take(8), spares.take(16)];
  await spares.give(new Uint8Array(kept));
  await spares.give(new Uint8Array(extra));
  const taken = spares.take(16);
  expect(taken.byteLength).toBe(16);
  expect(taken).not.toBe(extra);
});
