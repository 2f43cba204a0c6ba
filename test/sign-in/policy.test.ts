import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { isOneOf, normaliseHost } from "../../main/contract/host-name.ts";
import { decideByCamera, screenWindow } from "../../main/sign-in/policy.ts";

const HOST = "office.shop.example";

describe("a host that a manager enters", () => {
  it.each([
    [" Office.Shop.EXAMPLE\n", HOST],
    ["office.shop.example.", HOST],
    ["office.shop.example:8472", HOST],
    ["HTTPS://office.shop.example.:8472/office/?from=a@b.example#top", HOST],
    ["office.shop.example/a//b", HOST],
    ["Bäckerei.example", "xn--bckerei-5wa.example"],
    ["ｓｈｏｐ。example", "shop.example"],
    ["www.shop.example", "www.shop.example"],
    ["http://192.168.1.20:8472", "192.168.1.20"],
    ["localhost:8470", "localhost"],
  ])("is normalised: %j", (typed, host) => expect(normaliseHost(typed)).toBe(host));

  it.each([
    "",
    "https://",
    "shop.example@other.example",
    "https://shop.example:word@other.example",
    "*.shop.example",
    "shop..example",
    "my shop.example",
    "a.example\nb.example",
    "a.example,b.example",
    "smtp://mail.example",
    "htps://shop.example",
    "https//shop.example",
    `${"a".repeat(64)}.example`,
  ])("is refused: %j", (typed) => expect(normaliseHost(typed)).toBeNull());

  it("stays as it is when it is saved again", async () => {
    const typed = fc.string({ unit: fc.constantFrom(..."aB1ßä.-:/@ ", "www.", "https://") });
    await fc.assert(
      fc.property(typed, (text) => {
        const host = normaliseHost(text);
        return host === null || normaliseHost(host) === host;
      }),
      { seed: 8, numRuns: 500 },
    );
  });
});

describe("a host that was read", () => {
  it.each([
    "0ffice.shop.example",
    "office.shop.examp1e",
    "office.shop.exarnple",
    "office.shop.example.other.example",
    "my.office.shop.example",
    "www.office.shop.example",
    "shop.example",
    "office.shop.exampl",
    "оffice.shop.example",
    "office.shop.example@other.example",
    "",
  ])("must be the shop's, letter for letter: %j", (read) => {
    expect(isOneOf(read, ["a.example", HOST])).toBe(false);
  });

  it("may lack the www. that Chromium hides", () => {
    for (const read of ["shop.example", "www.shop.example"])
      expect(isOneOf(read, ["www.shop.example"])).toBe(true);
    expect(isOneOf("example", ["www.example"])).toBe(false);
  });
});

describe("a window", () => {
  const [own, other] = ["OWN", "OTHER"].map((text) => ({ text, belowBar: true }));
  const at = (host: string) => ({ host, reason: "read" });
  const unread = (reason: string) => ({ host: null, reason });
  const screen = (bar, codes, hosts = [HOST]) =>
    screenWindow({ bar, codes }, { hosts, code: "OWN" });

  it("passes with the shop's host above this sign-in's code", () => {
    expect(screen(at(HOST), [own])).toBeNull();
    expect(screen(at(HOST), [own], [])).toEqual({ kind: "rejected", reason: "other-host" });
  });

  it.each([
    ["two-bars", unread("two-bars"), [own]],
    ["other-host", at("other.example"), [own]],
    ["other-host", at("other.example"), []],
    ["other-code", at(HOST), [other]],
    ["other-code", at(HOST), [own, other]],
    ["other-code", unread("doubtful"), [other]],
  ])("is rejected as %s: %#", (reason, bar, codes) => {
    expect(screen(bar, codes)).toEqual({ kind: "rejected", reason });
  });

  it.each([
    ...["no-bar", "no-host", "too-small", "doubtful", "elided"].map((r) => [r, unread(r), [own]]),
    ["no-code", at(HOST), []],
    ["code-elsewhere", at(HOST), [{ ...own, belowBar: false }]],
    ["code-elsewhere", at(HOST), [own, { ...own, belowBar: false }]],
  ])("needs a retake for %s: %#", (problem, bar, codes) => {
    expect(screen(bar, codes)).toEqual({ kind: "retake", problem });
  });
});

it.each([
  ["pass", "approved"],
  ["fail", "rejected"],
  ["inconclusive", "retake"],
  ["unavailable", "retake"],
] as const)("takes a camera's %s for %s", (outcome, kind) => {
  expect(decideByCamera({ name: "camera", outcome, score: 1, threshold: 1 }).kind).toBe(kind);
});
