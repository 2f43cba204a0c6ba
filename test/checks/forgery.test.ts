import { expect, it } from "vitest";
import { checkForgery } from "../../main/checks/forgery.ts";

const ratio = (value, standardError) => ({ kind: "ratio", ratio: value, standardError });
const GENUINE = ratio(1, 0.1);

it.each([
  ["pass", "a ratio that chance explains", [ratio(2.2, 0.4)]],
  ["inconclusive", "a ratio between the limits", [ratio(2, 0.1)]],
  ["fail", "a ratio far above chance", [ratio(2.4, 0.1)]],
  ["inconclusive", "photos that hardly overlap", [ratio(1, 1.5)]],
  ["fail", "a forgery that shows even so", [ratio(30, 1.5)]],
  ["inconclusive", "halves that are no yardstick", [ratio(0, Infinity)]],
  ["inconclusive", "a ratio that is not a number", [ratio(Number.NaN, 0.1)]],
  [
    "pass",
    "a δ in proportion to a strong sensor",
    [{ kind: "delta", delta: 400, referencePce: 900 }],
  ],
  ["fail", "the same δ on a weak one", [{ kind: "delta", delta: 400, referencePce: 30 }]],
  ["fail", "a seen photo's noise", [GENUINE, { kind: "triangle", agreement: 30, explained: 2 }]],
  [
    "pass",
    "a faint photo of a weak sensor",
    [GENUINE, { kind: "presence", agreement: 0, explained: 6 }],
  ],
  [
    "inconclusive",
    "a doubtful photo",
    [GENUINE, { kind: "presence", agreement: 1, explained: 10 }],
  ],
  [
    "fail",
    "a photo without the sensor",
    [ratio(2, 0.1), { kind: "presence", agreement: 3, explained: 30 }],
  ],
  [
    "inconclusive",
    "far more pattern than at enrolment",
    [GENUINE, { kind: "strength", ratio: 3, standardError: 0.1 }],
  ],
  ["inconclusive", "a blank photo", [GENUINE, { kind: "presence", agreement: 0, explained: 0 }]],
  [
    "pass",
    "a photo that is only much fainter",
    [GENUINE, { kind: "presence", agreement: 10, explained: 87 }],
  ],
  ["unavailable", "no evidence", []],
])("is %s for %s", (outcome, _, tests) => {
  expect(checkForgery(tests).outcome).toBe(outcome);
});
