import { expect, test } from "vitest";
import { chooseKioskDisplay, type Screen } from "../../main/electron/displays.ts";

function display(
  id: number,
  x: number,
  width: number,
  touchSupport: Screen["touchSupport"] = "unknown",
): Screen {
  const size = { width, height: (width * 3) / 4 };
  return { id, size, bounds: { x, y: 0, ...size }, touchSupport };
}

const cashier = display(1, 0, 1920);
const small = display(2, 1920, 1024);
const large = display(3, -1600, 1600);
const touch = display(4, 3000, 800, "available");

test("one display, or a mirror of it, leaves the kiosk to the cashier's page", () => {
  expect(chooseKioskDisplay([cashier], cashier, null)).toBeNull();
  expect(chooseKioskDisplay([cashier, display(9, 0, 1024)], cashier, null)).toBeNull();
});

test("touch is preferred, then size", () => {
  expect(chooseKioskDisplay([cashier, small, large, touch], cashier, null)).toBe(touch);
  expect(chooseKioskDisplay([cashier, small, large], cashier, null)).toBe(large);
});

test("the kiosk stays put when a display is plugged in, and moves when its own is unplugged", () => {
  expect(chooseKioskDisplay([cashier, small, large], cashier, small.id)).toBe(small);
  expect(chooseKioskDisplay([cashier, large], cashier, small.id)).toBe(large);
  expect(chooseKioskDisplay([cashier], cashier, small.id)).toBeNull();
});

test("the kiosk gives way when the cashier's window lands on its display", () => {
  expect(chooseKioskDisplay([small], small, small.id)).toBeNull();
});
