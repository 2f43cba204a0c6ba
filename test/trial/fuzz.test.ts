import { randomBytes } from "node:crypto";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import * as fc from "fast-check";
import sharp from "sharp";
import { expect, it, onTestFinished } from "vitest";
import { seal } from "../../main/store/sealing.ts";
import { phoneModel } from "../../main/trial/model.ts";
import { readSessions } from "../../main/trial/sessions.ts";
import { untag } from "../../main/trial/untag.ts";
import { emptyFolder, removeFolder } from "../support/verifier.ts";

const SECRET = "12 Acacia Avenue";
const photo = { width: 16, height: 16, data: new Uint8Array(256).fill(99) };
const image = () => sharp(photo.data, { raw: { width: 16, height: 16, channels: 1 } });
const plain = await image().jpeg({ progressive: true }).toBuffer();
const tagged = await image()
  .withExif({ IFD0: { Make: "Acme", Model: "One" } })
  .jpeg()
  .toBuffer();

const damaged = fc
  .tuple(
    fc.array(
      fc.tuple(fc.nat(tagged.length - 1), fc.constantFrom(0, 1, 2, 0xd9, 0xda, 0xe1, 0xff)),
      { maxLength: 6 },
    ),
    fc.option(fc.nat(tagged.length)),
  )
  .map(([changes, end]) => {
    const file = Buffer.from(tagged);
    for (const [at, byte] of changes) file[at] = byte;
    return file.subarray(0, end ?? file.length);
  });

it("strips any tag from between any two segments", async () => {
  const starts = [...plain.keys()].filter(
    (at) => plain[at] === 0xff && [0xc2, 0xc4, 0xda, 0xdb, 0xd9].includes(plain[at + 1]),
  );
  const markers = fc.oneof(fc.integer({ min: 0xe0, max: 0xef }), fc.constant(0xfe));
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...starts),
      markers,
      fc.uint8Array({ maxLength: 99 }),
      async (at, marker, more) => {
        const body = Buffer.concat([Buffer.from(SECRET), more]);
        const tag = Buffer.concat([Buffer.from([0xff, marker, 0, body.length + 2]), body]);
        const file = Buffer.concat([plain.subarray(0, at), tag, plain.subarray(at), body]);
        expect((await untag(file, photo)).equals(plain)).toBe(true);
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});

it("makes a JPEG or a PNG, and a printable model, of any damaged file", async () => {
  await fc.assert(
    fc.asyncProperty(damaged, fc.string({ unit: "binary-ascii" }), async (file, agent) => {
      expect((await untag(file, photo)).toString("hex")).toMatch(/^(ffd8.*ffd9$|89504e47)/);
      expect(phoneModel(file, `Mozilla/5.0 (Linux; Android 10; ${agent})`, photo)).toMatch(
        /^\P{Cc}{1,120}$/u,
      );
    }),
    { seed: 1, numRuns: 300 },
  );
});

it("skips and names any record that is not one, sealed or not", async () => {
  const folder = { path: await emptyFolder(), key: randomBytes(32) };
  onTestFinished(() => removeFolder(folder.path));
  const names = ["a.0.record", "a.ending"];
  await fc.assert(
    fc.asyncProperty(fc.oneof(fc.json(), fc.string()), fc.boolean(), async (text, sealed) => {
      for (const name of names)
        await writeFile(
          join(folder.path, name),
          sealed ? await seal(folder.key, `trial ${name}`, Buffer.from(text)) : text,
        );
      const skipped: string[] = [];
      expect(await readSessions(folder, (name) => skipped.push(name))).toEqual([]);
      expect(skipped).toEqual(names);
    }),
    { seed: 1, numRuns: 60 },
  );
});
