import { describe, expect, it } from "vitest";
import { checkProbe } from "../../main/checks/probe.ts";

describe("checkProbe", () => {
  it.each([
    [25, "pass"],
    [24.9, "fail"],
    [-5000, "fail"],
    [Number.NaN, "fail"],
  ])("judges a score of %d as %s", (score, outcome) => {
    const result = checkProbe({ kind: "found", probe: { score, correlation: 0, patches: [] } });
    expect(result).toEqual({ name: "probe", outcome, score, threshold: 25 });
  });

  it("is unavailable unless the challenge was found", () => {
    expect(checkProbe({ kind: "poor", problem: "dark" }).outcome).toBe("unavailable");
    expect(checkProbe({ kind: "other", payload: "another" }).outcome).toBe("unavailable");
  });
});
