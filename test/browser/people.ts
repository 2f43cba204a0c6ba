import { join } from "node:path";
import type { Page } from "playwright-core";
import { expect } from "vitest";
import { photograph } from "../../main/simulator/photograph.ts";
import { screenFromPng } from "../../main/simulator/screen.ts";
import { type Sensor, syntheticSensor } from "../../main/simulator/sensor.ts";
import { handHeldShot, type Shot } from "../../main/simulator/shot.ts";
import { expectAccessible } from "./accessibility.ts";
import { readQrCode } from "./qr-reader.ts";

const screensChecked = new Set<string>();

/**
 * Runs axe on a screen, once for each name. Set GRAINPASS_SCREENSHOTS to a folder to keep a picture
 * of it too.
 */
export async function keepPicture(page: Page, name: string): Promise<void> {
  if (!screensChecked.has(name)) await expectAccessible(page);
  screensChecked.add(name);
  const folder = process.env.GRAINPASS_SCREENSHOTS;
  if (!folder) return;
  const { width, height } = page.viewportSize() ?? {};
  await page.screenshot({ path: join(folder, `${name}-${width}x${height}.png`) });
}

/** Waits for a heading, and checks that its screen needs no sideways scrolling. */
export async function sees(page: Page, heading: string, pictureName?: string): Promise<void> {
  await page.getByRole("heading", { name: heading, exact: true }).waitFor();
  expect(await page.evaluate("document.documentElement.scrollWidth <= innerWidth")).toBe(true);
  if (pictureName) await keepPicture(page, pictureName);
}

export async function press(page: Page, name: string): Promise<void> {
  // A click waits for two frames, and a window at the back draws them slowly.
  await page.bringToFront();
  await page.getByRole("button", { name, exact: true }).click();
}

export async function fill(page: Page, fields: Record<string, string>): Promise<void> {
  for (const [label, text] of Object.entries(fields))
    await page.getByLabel(label, { exact: true }).fill(text);
}

export async function touchPin(kiosk: Page, pin: string): Promise<void> {
  for (const key of [...pin, "OK"]) await press(kiosk, key);
}

/** Follows the QR code as it is on the screen. */
export async function scan(phone: Page, kiosk: Page): Promise<void> {
  await sees(kiosk, "Scan with your phone's camera");
  await phone.goto(await readQrCode(await kiosk.screenshot()));
}

export function newSensor(seed: string): Sensor {
  return syntheticSensor({ seed, width: 2560, height: 1600 });
}

/** Resolves to the serial of the challenge that is on the screen, once there is one. */
export async function shownSerial(kiosk: Page): Promise<string> {
  return String(await kiosk.locator("canvas[data-serial]").getAttribute("data-serial"));
}

let shotsTaken = 0;

/** A simulated camera's photo of the whole kiosk window, as the browser painted it. */
export async function photographKiosk(
  kiosk: Page,
  sensor: Sensor,
  flaws: Partial<Shot> = {},
): Promise<Buffer> {
  await shownSerial(kiosk);
  const screen = await screenFromPng(await kiosk.screenshot());
  const shot = handHeldShot(shotsTaken++, {
    fill: 1,
    tiltDeg: 8,
    rollDeg: 2,
    blurPx: 0.7,
    jpegQuality: 90,
    ...flaws,
  });
  return Buffer.from(await photograph(screen, sensor, shot));
}

export async function choosePhoto(phone: Page, buffer: Buffer): Promise<void> {
  const [camera] = await Promise.all([
    phone.waitForEvent("filechooser"),
    press(phone, "Open camera"),
  ]);
  await camera.setFiles({ name: "image.jpg", mimeType: "image/jpeg", buffer });
}

/** Resolves to the session's state once the photo has been judged and its challenge has gone. */
export async function takePhoto(
  phone: Page,
  kiosk: Page,
  sensor: Sensor,
  flaws: Partial<Shot> = {},
): Promise<string> {
  const serial = await shownSerial(kiosk);
  const photo = await photographKiosk(kiosk, sensor, flaws);
  const [reply] = await Promise.all([
    phone.waitForResponse(/\/photos$/),
    choosePhoto(phone, photo),
  ]);
  await kiosk.locator(`canvas[data-serial="${serial}"]`).waitFor({ state: "detached" });
  return (await reply.json()).state;
}

export async function takePhotos(
  phone: Page,
  kiosk: Page,
  sensor: Sensor,
  flaws: Partial<Shot> = {},
): Promise<void> {
  let state = "capturing";
  for (let photos = 0; state === "capturing"; photos++) {
    expect(photos).toBeLessThan(8);
    state = await takePhoto(phone, kiosk, sensor, flaws);
  }
}
