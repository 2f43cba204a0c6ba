import { expect, it } from "vitest";
import type { ChallengeReading } from "../../main/challenge/types.ts";
import { checkContent } from "../../main/checks/content.ts";

it.each<[string, ChallengeReading]>([
  ["inconclusive", { kind: "poor", problem: "blurred" }],
  ["fail", { kind: "other", payload: "an earlier challenge" }],
  ["pass", { kind: "found", probe: { score: 0, correlation: 0, patches: [] } }],
])("the content check gives %s for %o", (outcome, reading) => {
  expect(checkContent(reading)).toEqual({ name: "content", outcome, score: null, threshold: null });
});
