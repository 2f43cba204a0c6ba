import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import * as fc from "fast-check";
import { expect, it, onTestFinished } from "vitest";
import { createKeys, readKeys } from "../../main/store/keys.ts";
import { removeFolder, temporaryFolder } from "../support/verifier.ts";

it("refuses a damaged key file by name, or tells it from the right one, and quotes none of it", async () => {
  const folder = await temporaryFolder();
  onTestFinished(() => removeFolder(folder));
  const path = join(folder, "keys.json");
  const right = await createKeys(path);
  const text = await readFile(path, "utf8");
  const spliced = fc
    .tuple(fc.nat(text.length), fc.nat(4), fc.string({ maxLength: 3 }))
    .map(([at, cut, junk]) => text.slice(0, at) + junk + text.slice(at + cut));
  await fc.assert(
    fc.asyncProperty(fc.oneof(fc.json(), { arbitrary: spliced, weight: 4 }), async (content) => {
      await writeFile(path, content);
      const keys = await readKeys(path).catch((error: Error) => error);
      if (keys instanceof Error) {
        expect(keys).toMatchObject({
          problem: "wrong-keys",
          message: expect.stringContaining(path),
        });
        expect(keys.message).not.toContain(JSON.parse(text).secret.slice(0, 8));
      } else if (keys?.check === right.check) {
        expect([
          keys.pinPepper.equals(right.pinPepper),
          keys.receipts.equals(right.receipts),
        ]).toEqual([true, true]);
      } else expect(keys).not.toBeNull();
    }),
    { seed: 1, numRuns: 300 },
  );
});
