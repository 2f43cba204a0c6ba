import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { HeicThread, MAX_WASM_BYTES } from "../../main/workers/heic-thread.ts";
import { heicWithBrokenIndex } from "../evaluate/hostile-uploads-files.ts";
import { DATA, lacksData } from "../support/requirements.ts";

const thread = new HeicThread(120_000);
afterAll(() => thread.close());

it("lets no WebAssembly memory grow past its limit", () => {
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 32_768 });
  expect(() => memory.grow(MAX_WASM_BYTES / 65_536)).toThrow(RangeError);
});

it.skipIf(lacksData())(
  "decodes a phone's file after a broken one has cost it its thread",
  async () => {
    expect(await thread.run("weighPhoto", heicWithBrokenIndex(1000))).toEqual({
      ok: false,
      problem: "truncated",
    });
    const decoded = await thread.run(
      "decodePhoto",
      await readFile(join(DATA, "formats", "iphone-8-plus.heic")),
    );
    expect(decoded.ok && decoded.photo.data.some(Boolean)).toBe(true);
  },
);
