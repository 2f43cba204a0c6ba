import { expect, test } from "vitest";
import { HINTS, MAX_PHOTO_BYTES } from "../../main/contract/hints.ts";
import { DEFAULT_LANE, isFinal, Lane, Pin, SessionState } from "../../main/contract/session.ts";
import { KioskDisplay, MIN_PASSWORD_LENGTH } from "../../main/contract/terminal.ts";
import { BOOKMARK_PATH } from "../../main/http/sign-in/phone-routes.ts";
import * as limits from "../../renderer/net/limits.ts";

test("the pages' constants are the contract's", () => {
  const TOO_MANY_BYTES_HINT = HINTS["too-many-bytes"];
  expect({ ...limits }).toMatchObject({
    BOOKMARK_PATH,
    DEFAULT_LANE,
    MIN_PASSWORD_LENGTH,
    MAX_PHOTO_BYTES,
    TOO_MANY_BYTES_HINT,
  });
});

test("a session is open exactly until it is final", () => {
  for (const state of SessionState.options) expect(limits.isOpen(state)).toBe(!isFinal(state));
});

test("the pages' ranges end where the contract's do", () => {
  const edges = ({ min, max }: { min: number; max: number }): number[] => [
    min - 1,
    min,
    max,
    max + 1,
  ];
  const pins = edges(limits.PIN_DIGITS).map((length) => Pin.safeParse("7".repeat(length)).success);
  const sides = edges(limits.DISPLAY_SIDE_PX).map(
    (side) => KioskDisplay.safeParse({ width: side, height: side }).success,
  );
  const lanes = edges({ min: 1, max: limits.MAX_LANE_CHARACTERS }).map(
    (length) => Lane.safeParse("a".repeat(length)).success,
  );
  expect(lanes).toEqual([false, true, true, false]);
  expect(pins).toEqual([false, true, true, false]);
  expect(sides).toEqual([false, true, true, false]);
});
