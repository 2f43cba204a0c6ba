import * as fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { checkProfile } from "../../main/checks/profile.ts";
import type { DeviceProfile } from "../../main/contract/device-profile.ts";
import type { StartSession } from "../../main/contract/session.ts";
import { Census } from "../../main/device-profile/census.ts";
import { extractFeatures } from "../../main/device-profile/extract.ts";
import { beginHistory } from "../../main/device-profile/history.ts";
import { drawPortraits, hammingDistance } from "../../main/device-profile/portrait.ts";
import { PRIORS, STARTING_WEIGHTS, weigh } from "../../main/device-profile/weights.ts";
import { shortlistPhones } from "../../main/sessions/profile.ts";
import { type Device, profileOf } from "../../main/simulator/device-browsers.ts";
import { MODELS } from "../../main/simulator/device-models.ts";
import { Population } from "../../main/simulator/devices.ts";
import { openStore, type Store } from "../../main/store/open.ts";
import { redrawPortraits, redrawSlice, reviewProfiles } from "../../main/store/profile-review.ts";
import { readProfileState } from "../../main/store/profile-state.ts";
import { Customer, PIN } from "../http/customer.ts";
import { ScriptedAnalyst } from "../http/scripted-analyst.ts";
import {
  change,
  FIRST_RUN,
  query,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
} from "../support/verifier.ts";
import { enrolCrowd, NEVER, phoneId } from "./crowd.ts";

const ANDROID: Device = {
  ...{ model: MODELS[9], release: 3, browser: "Chrome", browserVersion: 140, quirk: "none" },
  ...{ languages: ["en-GB"], timeZone: "Europe/London" },
  ...{ enlarged: false, pageZoom: 1, landscape: false },
};
const IPHONE: Device = { ...ANDROID, model: MODELS[0], browser: "Safari" };
const android = (changes: Partial<Device> = {}) => profileOf({ ...ANDROID, ...changes });
const iphone = (changes: Partial<Device> = {}) => profileOf({ ...IPHONE, ...changes });
const outcome = (before: DeviceProfile, now: DeviceProfile) =>
  checkProfile([extractFeatures(before)], extractFeatures(now), PRIORS).outcome;

describe("features", () => {
  it("are read without what updates and rotation change", () => {
    expect(extractFeatures(android({ landscape: true }))).toMatchObject({
      system: "Android",
      systemVersion: "14",
      graphics: "Mali-G68",
      screen: "384 × 832",
      pixels: "1080 × 2340",
      hardware: "8 cores, 8 GB, 5-finger touch",
    });
    expect(extractFeatures(iphone({ release: 7 })).systemVersion).toBe("26.1");
  });

  it.each([
    { model: "K", gpu: " ", userAgent: "", drawing: "00000000" },
    { model: "unknown", gpu: "Adreno (TM) 650, or similar", timeZone: "UTC" },
    { screenWidth: 0, screenHeight: 800, cores: 4096, memoryGb: 3, languages: ["", "und"] },
    { noisy: true, drawing: "1f3a", cores: 3, screenWidth: 391, screenHeight: 802 },
  ])("leave out the abnormal values %j", (profile) => {
    expect(extractFeatures(profile)).toBeNull();
  });

  it("of any text pass against themselves", async () => {
    const text = fc.oneof(fc.string({ unit: "binary" }), fc.constant(android().userAgent));
    const profiles = fc.record({ userAgent: text, model: text, gpu: text, timeZone: text });
    await fc.assert(
      fc.property(
        profiles,
        (it) => outcome(it, it) === (extractFeatures(it) ? "pass" : "unavailable"),
      ),
      { seed: 1, numRuns: 30 },
    );
  });
});

describe("the check", () => {
  it.each<Partial<Device>>([
    { browserVersion: 150, release: 5, timeZone: "Asia/Tokyo", landscape: true, pageZoom: 1.5 },
    { languages: ["fr"] },
    { quirk: "private" },
    { quirk: "desktop-site" },
  ])("passes %j", (changes) => {
    expect(outcome(android(), android(changes))).toBe("pass");
    expect(outcome(iphone(), iphone(changes))).toBe("pass");
  });

  it("fails any other model that a browser can tell apart", () => {
    for (const model of MODELS.slice(1, 60)) {
      expect(outcome(iphone(), iphone({ model }))).toBe("fail");
      if (model !== ANDROID.model) expect(outcome(android(), android({ model }))).toBe("fail");
    }
  });

  it("fails a profile that hides the model's marks", () => {
    expect(outcome(android(), { userAgent: android().userAgent })).toBe("fail");
  });
});

it("keeps the long-term portrait through an update, and near through another language", () => {
  const [before, updated, french, other] = [
    android(),
    android({ release: 5, browserVersion: 150 }),
    android({ languages: ["fr"] }),
    iphone({ languages: ["fr"] }),
  ].map((it) => drawPortraits(Buffer.from("key"), extractFeatures(it), STARTING_WEIGHTS));
  expect(updated.longTerm).toBe(before.longTerm);
  expect(updated.shortTerm).not.toBe(before.shortTerm);
  expect(hammingDistance(before.longTerm, french.longTerm)).toBeLessThan(16);
  expect(hammingDistance(before.longTerm, other.longTerm)).toBeGreaterThan(20);
  expect(hammingDistance("ffffffff00000001", "0000000000000000")).toBe(33);
});

it("weighs by measured stability and rarity, and names only what many phones have", () => {
  const census = new Census();
  for (let phone = 0; phone < 100; phone++) {
    const features = { model: phone < 60 ? "Usual" : `Rare ${phone}`, languages: `l${phone % 3}` };
    census.addPhone(features);
    census.addVisits({ ...beginHistory(features), visits: 10, changes: { screen: 3 } });
  }
  census.addVisits({ ...beginHistory({}), visits: 5000, changes: { hardware: 5000 } });
  const findings = census.findings(0);
  const { byFeature } = weigh(census.measures(), findings.common);
  expect(findings.common[0]).toEqual({ feature: "model", value: "Usual", phones: 60 });
  expect(findings.collisions).toMatchObject({ groups: 3, phones: 60, identicalPhones: 60 });
  expect(JSON.stringify(findings)).not.toContain("Rare");
  expect(byFeature.model).toBeLessThan(STARTING_WEIGHTS.byFeature.model / 2);
  expect(byFeature.screen).toBeLessThan(STARTING_WEIGHTS.byFeature.screen / 2);
  expect(byFeature.hardware).toBeGreaterThan(0.8 * STARTING_WEIGHTS.byFeature.hardware);
});

describe("in a shop", () => {
  let verifier: TestVerifier;
  let office: StaffClient;
  let store: Store;
  beforeAll(async () => {
    verifier = await startTestVerifier({ analyst: new ScriptedAnalyst() });
    office = new StaffClient(verifier.staffUrl);
    office.headers.origin = verifier.staffUrl;
    const reply = await office.send("POST", "/first-run", FIRST_RUN);
    office.headers.cookie = reply.headers.getSetCookie()[0].split(";")[0];
    store = await openStore(verifier.dataDir);
  });
  afterAll(async () => {
    await store.db.destroy();
    await verifier.close();
  });

  class Owner extends Customer {
    profile: DeviceProfile | null = null;
    wanted = false;

    send(phoneUrl: string, profile: unknown, browser = this.browser) {
      return browser.send("POST", `${phoneUrl}/profile`, Buffer.from(JSON.stringify(profile)));
    }

    override async begin(request: Partial<StartSession> = {}) {
      const terms = { kind: "verify", account: this.account, amountMinor: 100 } as const;
      const session = await verifier.staff.start({ ...terms, ...request });
      this.wanted = (await this.browser.claim(session.phoneUrl)).profileWanted === true;
      if (this.profile) await this.send(session.phoneUrl, this.profile);
      await this.browser.confirm(session.phoneUrl);
      return session;
    }

    buyAs(profile: DeviceProfile | null) {
      this.profile = profile;
      return this.buy();
    }
  }

  async function owner(profile: DeviceProfile | null) {
    const customer = Object.assign(new Owner(verifier), { profile });
    expect((await customer.enrol()).state).toBe("enrolled");
    return customer;
  }
  const idOf = ({ account }: Customer) =>
    query(verifier.dataDir, "select id from accounts where name = ?", account)[0].id;

  it("asks for the PIN if the profile is changed, missing or damaged, and learns from the PIN", async () => {
    const ada = await owner(android());
    const updated = await ada.buyAs(android({ release: 5 }));
    expect([ada.wanted, updated.reason]).toEqual([true, "camera-and-browser"]);
    expect(updated.checks.at(-1)).toMatchObject({ name: "profile", outcome: "pass" });
    expect((await ada.buyAs(null)).reason).toBe("changed-profile");
    const moved = await ada.buyAs(iphone());
    expect(moved).toMatchObject({ reason: "changed-profile", stepUp: "enter-pin" });
    await verifier.staff.pin(moved.id, PIN);
    expect((await ada.buy()).state).toBe("approved");
    await change(verifier.dataDir, "update profiles set sealed = ?", Buffer.alloc(1));
    expect((await ada.buy()).reason).toBe("changed-profile");
  });

  it("cannot be walked away in steps that each would pass", async () => {
    const ada = await owner(android());
    const first = android({ languages: ["fr"] });
    expect((await ada.buyAs(first)).state).toBe("approved");
    expect(outcome(first, { ...first, cores: 4 })).toBe("pass");
    expect((await ada.buyAs({ ...first, cores: 4 })).reason).toBe("changed-profile");
    await redrawPortraits(store, NEVER);
    const [best] = await shortlistPhones(store, first);
    const sql = "select account_id as id from phones where id = ?";
    expect(query(verifier.dataDir, sql, best)[0].id).toBe(idOf(ada));
  });

  it("knows a phone by each of its browsers, exports them, and erases them", async () => {
    const ada = await owner(android({ model: MODELS[50] }));
    const firefox = new Owner(verifier, { account: ada.account, sensor: ada.sensor });
    const first = await firefox.buyAs(android({ model: MODELS[50], browser: "Firefox" }));
    expect(first.reason).toBe("new-browser");
    await verifier.staff.pin(first.id, PIN);
    expect([(await firefox.buy()).state, (await ada.buy()).state]).toEqual([
      "approved",
      "approved",
    ]);
    const rows = () => query(verifier.dataDir, "select * from profiles");
    expect(rows().flatMap(Object.values).join()).not.toContain(MODELS[50].name);
    const path = `/office/customers/${idOf(ada)}`;
    const { deviceProfiles } = await office.call("POST", `${path}/export`);
    expect(deviceProfiles[0].browsers.map(({ latest }) => latest.Browser).sort()).toEqual([
      "Chrome",
      "Firefox",
    ]);
    const before = rows().length;
    await office.send("DELETE", path, { account: ada.account });
    expect(rows()).toHaveLength(before - 2);
  });

  it("neither asks nor checks a phone that enrolled without one", async () => {
    const ada = await owner(null);
    await ada.buyAs(android());
    const { state, checks } = await ada.buyAs(iphone());
    expect([ada.wanted, state]).toEqual([false, "approved"]);
    expect(checks.map(({ name }) => name)).not.toContain("profile");
  });

  it("takes a profile only from the owner, within bounds, before the confirmation", async () => {
    const ada = new Owner(verifier);
    const { phoneUrl } = await verifier.staff.start({ kind: "enrol", account: ada.account });
    await ada.browser.claim(phoneUrl);
    await expect(ada.send(phoneUrl, {}, verifier.newBrowser())).rejects.toThrow("not-owner");
    await expect(ada.send(phoneUrl, { cores: "8" })).rejects.toThrow("400");
    await expect(ada.send(phoneUrl, { gpu: "x".repeat(5000) })).rejects.toThrow("413");
    await ada.browser.confirm(phoneUrl);
    await expect(ada.send(phoneUrl, android())).rejects.toThrow("wrong-state");
  });

  it("finds phones before, amid and after a re-indexing, which a review takes up", async () => {
    const [people, devices] = [new Population("test"), []];
    await enrolCrowd(store, people, devices, 72);
    async function expectFound() {
      for (let at = 0; at < devices.length; at += 12) {
        const profile = people.profile(people.after(devices[at], "system update"));
        expect((await shortlistPhones(store, profile)).slice(0, 30)).toContain(phoneId(at));
      }
    }
    await expectFound();
    await reviewProfiles(store, { actor: "verifier", atMs: 0 }, NEVER);
    for (let slice = 0; slice < 2; slice++) expect(await redrawSlice(store)).toBe(true);
    expect((await readProfileState(store.db)).previous).not.toBeNull();
    await expectFound();
    await office.send("POST", "/office/profiles/review");
    const overview = () => office.call("GET", "/office/profiles");
    await vi.waitFor(async () => expect((await overview()).reviewing).toBe(false), 20_000);
    expect((await overview()).findings.common).toContainEqual(
      expect.objectContaining({ feature: "graphics", value: "Apple GPU" }),
    );
    expect(query(verifier.dataDir, "select distinct edition from profiles")).toHaveLength(1);
    expect((await readProfileState(store.db)).previous).toBeNull();
    await expectFound();
  });
});
