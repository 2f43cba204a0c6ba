import type { Page } from "playwright-core";
import { expect } from "vitest";
import { keepPicture } from "./people.ts";

const NAMED_KEYS = {
  "\n": { key: "Enter", text: "\r", windowsVirtualKeyCode: 13 },
  "\b": { key: "Backspace", windowsVirtualKeyCode: 8 },
  "\t": { key: "Tab", windowsVirtualKeyCode: 9 },
};
let clockMs = 0;

/** Real key events that carry their own times, so that a busy machine cannot change their pace. */
async function sendKeys(page: Page, text: string, paceMs: number): Promise<void> {
  const devTools = await page.context().newCDPSession(page);
  clockMs = Math.max(clockMs + 1000, Date.now());
  await Promise.all(
    [...text].flatMap((key) => {
      clockMs += paceMs;
      const event = { ...(NAMED_KEYS[key] ?? { key, text: key }), timestamp: clockMs / 1000 };
      return (["keyDown", "keyUp"] as const).map((type) =>
        devTools.send("Input.dispatchKeyEvent", { ...event, type }),
      );
    }),
  );
  await devTools.detach();
}

export function typeByHand(page: Page, text: string): Promise<void> {
  return sendKeys(page, text, 90);
}

export function scanAsKeyboard(page: Page, text: string): Promise<void> {
  return sendKeys(page, text, 4);
}

/** Without Playwright's wait for two still frames, which a hundred keys could not afford. */
export async function touch(page: Page, name: string): Promise<void> {
  const box = await page.getByRole("button", { name, exact: true }).boundingBox();
  await page.touchscreen.tap(box.x + box.width / 2, box.y + box.height / 2);
}

/** Touches each character's key. Other keys go by name. */
export async function touchKeys(page: Page, ...keys: (string | [name: string])[]): Promise<void> {
  await page.getByRole("group", { name: "Keys" }).waitFor();
  for (const key of keys.flatMap((entry) => [...entry])) await touch(page, key);
}

export async function focusedLabel(page: Page): Promise<unknown> {
  return page.evaluate("document.activeElement.labels?.[0]?.textContent");
}

/** Checks that the keys hide neither the focused field nor its form's button. */
export async function expectAboveKeys(page: Page, pictureName: string): Promise<void> {
  await page.getByRole("group", { name: "Keys" }).waitFor();
  const inSight = await page.evaluate(() => {
    const field = document.activeElement as HTMLInputElement;
    return [field, field.form.querySelector("[type=submit]")].map((element) => {
      const { x, width, top, bottom } = element.getBoundingClientRect();
      return [top + 1, bottom - 1].every(
        (y) => document.elementFromPoint(x + width / 2, y) === element,
      );
    });
  });
  await keepPicture(page, pictureName);
  expect(inSight, pictureName).toEqual([true, true]);
}
