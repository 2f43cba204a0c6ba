import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import sharp from "sharp";
import { expect, onTestFinished, test } from "vitest";
import { readAddressBar, readWindow } from "../../main/address-bar/read.ts";
import { registerAddressBar } from "../../main/cli/address-bar.ts";
import { UsageError } from "../../main/cli/usage-error.ts";
import { SIGN_IN_CODE_PREFIX } from "../../main/contract/address-bar.ts";
import { runCommand } from "../cli/in-process.ts";
import { SCRATCH } from "../support/scratch.ts";
import { box, browser, icon, picture, popUp, qrCode, words } from "./drawn-browser.ts";

test("a window gives its host, and its sign-in codes with their places", async () => {
  const [inside, beside] = [`${SIGN_IN_CODE_PREFIX}INSIDE`, `${SIGN_IN_CODE_PREFIX}BESIDE`];
  const codes = [
    await qrCode(20, 100, inside),
    await qrCode(450, 100, beside),
    await qrCode(200, 100, "A POSTER"),
  ];
  const svg = browser("shop.test", { width: 420 }) + codes.join("");
  const reading = await readWindow(await picture(`<g transform="scale(2)">${svg}</g>`, 1160, 450));
  expect(reading.bar).toEqual({ host: "shop.test", reason: "read" });
  expect(reading.codes.toSorted((a, b) => a.text.localeCompare(b.text))).toEqual([
    { text: beside, belowBar: false },
    { text: inside, belowBar: true },
  ]);
});

test("a pop-up with an address is a second bar", async () => {
  const photo = await picture(browser("shop.test") + popUp("evil.test", 90, 120, 400));
  expect(await readAddressBar(photo)).toEqual({ host: null, reason: "two-bars" });
});

test("an overexposed second window is a second bar, though its edges and arrows are gone", async () => {
  const white = { tabs: 255, toolbar: 255, field: 255 };
  const behind = browser("shop.test", white) + box(0, 86, 640, 214, 255);
  const front = (text: string): string => icon("lock", 180, 150) + words(200, 150, text);
  const reasonFor = async (text: string): Promise<string> =>
    (await readAddressBar(await picture(behind + front(text)))).reason;
  expect(await reasonFor("evil.test/office")).toBe("two-bars");
  expect(await reasonFor("Your basket is empty")).toBe("read");
});

test("a host that outlasts the photo or the field's edges is elided", async () => {
  const address = "www.the-shop.example.evil-twin.test/office";
  const elided = { host: null, reason: "elided" };
  expect(await readAddressBar(await picture(browser(address), 306))).toEqual(elided);
  const glare = browser("") + box(306, 41, 330, 44, 250) + words(160, 63, address);
  expect(await readAddressBar(await picture(glare))).toEqual(elided);
});

test("the command prints a reason without a host, and refuses what is no photo", async () => {
  const folder = await mkdtemp(join(SCRATCH, "grainpass-bar-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  const [blank, notes] = [join(folder, "blank.png"), join(folder, "notes.jpg")];
  await sharp({ create: { width: 512, height: 512, channels: 3, background: "grey" } }).toFile(
    blank,
  );
  await writeFile(notes, "no photo");
  const run = (...given) => runCommand([registerAddressBar], "address-bar", ...given);
  expect(JSON.parse(await run(blank, "--json"))).toEqual({ host: null, reason: "no-bar" });
  expect(await run(blank)).toMatch(/^no-bar: /);
  await expect(run(notes)).rejects.toThrow(UsageError);
});
