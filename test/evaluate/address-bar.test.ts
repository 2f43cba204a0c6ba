import { describe, expect, test } from "vitest";
import { readWindow } from "../../main/address-bar/read.ts";
import { phoneSensor, photographScreen } from "../address-bar/desktop/camera.ts";
import { capture } from "../address-bar/desktop/capture.ts";
import { USUAL_DESK } from "../address-bar/desktop/desktop.ts";
import { hostsFor } from "../address-bar/desktop/hosts.ts";
import { planSittings, sceneOf } from "../address-bar/desktop/plan.ts";
import { decoded } from "../challenge/fixtures.ts";
import { lacksDesktop } from "../support/requirements.ts";
import { genuineOutcome, phishingOutcome } from "./address-bar-trial.ts";

const HOST = "office.millbrook.example";
const KINDS = ["genuine", "rn-for-m", "subdomain", "tab-title", "drawn-copy", "window-real-behind"];

describe.skipIf(lacksDesktop())("photos of real browsers", () => {
  test.each([
    ["chromium", "light"],
    ["chromium", "dark"],
    ["firefox", "light"],
  ])("%s, %s: the host in the bar is read, and a second bar is noticed", async (browser, theme) => {
    const name = `tune-drill-${browser}-${theme}`;
    const scenes = KINDS.map((kind) => sceneOf(`${name}:${kind}`, kind, HOST));
    const sitting = { name, desk: { ...USUAL_DESK, browser, theme }, tabs: 3, scenes };
    const sensor = phoneSensor(name, 2);
    const outcomes = {};
    for (const { png, facts } of await Array.fromAsync(capture(sitting))) {
      const reading = await readWindow(await decoded(await photographScreen(png, sensor, name)));
      outcomes[facts.kind] = (facts.imitates ? phishingOutcome : genuineOutcome)(reading, facts);
    }
    expect(outcomes).toEqual({
      genuine: "passed",
      "rn-for-m": expect.stringMatching(/^(own-host|retake)$/),
      subdomain: "own-host",
      "tab-title": "own-host",
      "drawn-copy": "two-bars",
      "window-real-behind": "two-bars",
    });
  });
});

describe("the material", () => {
  const scenesOf = (seed) => planSittings(seed, 4).flatMap(({ scenes }) => scenes);

  test("names only reserved hosts, and no false host is the real one", () => {
    for (const { kind, url, realUrl } of [...scenesOf("tune"), ...scenesOf("report")]) {
      const [host, real] = [url, realUrl].map((one) => new URL(one).hostname.replace(/^www\./, ""));
      expect(host).toMatch(/(^|\.)(example|test|localhost|example\.com)$|^127(\.\d+){3}$/);
      expect(host === real).toBe(kind === "genuine");
    }
  });

  test("keeps dark Firefox and the report's hosts out of tuning", () => {
    const pairsOf = (seed) =>
      planSittings(seed, 4).map(({ desk }) => `${desk.browser} ${desk.theme}`);
    expect(pairsOf("tune")).not.toContain("firefox dark");
    expect(pairsOf("report")).toContain("firefox dark");
    expect(hostsFor("tune").filter((host) => hostsFor("report").includes(host))).toEqual([]);
  });
});

describe("the counting", () => {
  const reading = (host, codes = []) => ({ bar: { host, reason: "read" }, codes });

  test("accepts a phishing photo by its host alone, with or without www.", () => {
    const facts = { host: "xn--shp-tna.example", imitates: "www.shop.example" };
    const hosts = ["shop.example", "www.shop.example", "shöp.example", "shep.example"];
    const outcomes = hosts.map((host) => phishingOutcome(reading(host), facts));
    expect(outcomes).toEqual(["accepted", "accepted", "own-host", "third-host"]);
  });

  test("passes a genuine photo only with its host, and its code below the bar", () => {
    const facts = { host: "shop.example", code: "A" };
    const outcomeOf = (host, text, belowBar) =>
      genuineOutcome(reading(host, [{ text, belowBar }]), facts);
    expect(outcomeOf("shop.example", "A", true)).toBe("passed");
    expect(outcomeOf("sh0p.example", "A", true)).toBe("wrong-host");
    expect(outcomeOf("www.shop.example", "A", true)).toBe("wrong-host");
    expect(outcomeOf("shop.example", "B", true)).toBe("no-code");
    expect(outcomeOf("shop.example", "A", false)).toBe("code-not-below-bar");
  });
});
