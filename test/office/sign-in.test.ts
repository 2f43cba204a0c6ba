import * as fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { auditRows } from "../../main/audit/browse/rows.ts";
import { checkSignIn } from "../../main/doctor/sign-in.ts";
import { DAY_MS } from "../../main/network/identity.ts";
import { openStore } from "../../main/store/open.ts";
import { eventFacts } from "../../renderer/office/audit/event-facts.ts";
import { eventTitle } from "../../renderer/office/audit/event-titles.ts";
import { hostWarnings, readHosts } from "../../renderer/office/sign-in/hosts.ts";
import { enrolledCustomer } from "../http/customer.ts";
import { ScriptedAnalyst } from "../http/scripted-analyst.ts";
import {
  bookmarkedLink,
  OFFICE_HOST,
  OfficeWorker,
  PASSWORD,
  sendWindow,
  setHosts,
  windowAt,
} from "../support/sign-in.ts";
import {
  addColleague,
  FIRST_RUN,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
} from "../support/verifier.ts";

describe("typed addresses", () => {
  it("takes pasted links, capitals, blank lines and repeats", () => {
    const text =
      " https://Office.Shop.example:8472/office/#staff \r\n\r\noffice.shop.example.\nbäcker.example";
    expect(readHosts(text)).toEqual({
      hosts: [OFFICE_HOST, "xn--bcker-gra.example"],
      mistake: null,
    });
  });

  it.each(["a.example, b.example", "https://a.example/ b.example", "me@a.example", "*.example"])(
    "names the line %s",
    (line) => expect(readHosts(`ok.example\n${line}`).mistake).toContain(`“${line}”`),
  );

  it("reads back what it shows", async () => {
    const lines = fc.array(fc.oneof(fc.webUrl(), fc.string()), { maxLength: 4 });
    const property = fc.property(lines, (typed) => {
      const { hosts } = readHosts(typed.join("\n"));
      expect(readHosts(hosts.join("\n"))).toEqual({ hosts, mistake: null });
    });
    await fc.assert(property, { seed: 8, numRuns: 50 });
  });

  it("warns of a page that is not listed, and of an address that a router hands out", () => {
    expect(hostWarnings(["www.shop.example", "127.0.0.1"], "shop.example")).toEqual([]);
    expect(hostWarnings([], "127.0.0.1")).toEqual([]);
    expect(hostWarnings(["192.168.1.20"], "127.0.0.1")).toEqual([
      expect.stringContaining("This page is at 127.0.0.1"),
      expect.stringContaining("another address than 192.168.1.20"),
    ]);
  });
});

describe("a shop whose manager signs in by photo", () => {
  const { name } = FIRST_RUN.manager;
  const shop = { name: "", currency: "EUR", locale: "en-GB", timeZone: "UTC" };
  let verifier: TestVerifier;
  let office: StaffClient;
  let manager: OfficeWorker;

  /** As if the staff routes were open at `host`. */
  async function findings(
    host: string | null,
    nowMs = Date.now(),
  ): Promise<Record<string, string>> {
    const run = { network: { staff: host && { url: `https://${host}:8472` } } };
    const { db } = await openStore(verifier.dataDir);
    const all = await checkSignIn({ db, run, nowMs }).finally(() => db.destroy());
    return Object.fromEntries(
      all.map((one) => [one.name, `${one.outcome} ${one.summary} ${one.remedy}`]),
    );
  }
  const audit = (list: string, filter = {}) =>
    office.call("POST", `/office/audit/${list}`, { filter }).then(({ items }) => items);
  const words = (event) =>
    [eventTitle(event), ...eventFacts(event, shop).map(({ label, text }) => `${label}: ${text}`)]
      .join(" | ")
      .replace(/#\w{8}/, "#");

  beforeAll(async () => {
    verifier = await startTestVerifier({ analyst: new ScriptedAnalyst() });
    office = new StaffClient(verifier.staffUrl);
    await office.call("POST", "/first-run", FIRST_RUN);
    manager = new OfficeWorker(verifier);
  });
  afterAll(() => verifier.close());

  it("is warned of missing phones and a wrong host only while the office is open", async () => {
    await setHosts(office);
    expect(await findings("10.0.0.9")).toEqual({
      phones: expect.stringMatching(`^warn .*${name} has no phone.*stolen password`),
    });
    await manager.enrol(office);
    expect(Object.values(await findings(OFFICE_HOST)).map((text) => text.slice(0, 4))).toEqual([
      "pass",
      "pass",
    ]);
    await addColleague(verifier.dataDir, "Ines", "auditor");
    await addColleague(verifier.dataDir, "Sam", "cashier");
    await setHosts(office, { required: true });
    expect(await findings("10.0.0.9")).toEqual({
      "office-host": expect.stringMatching(/^warn .*10\.0\.0\.9, which is not among/),
      phones: expect.stringMatching(/^warn Ines has no phone.*cannot sign in/),
    });
    expect(await findings(null)).toEqual({});
  });

  it("shows the phone's enrolment as no customer's", async () => {
    const [session] = await audit("sessions");
    expect(session).toMatchObject({ signInPhone: true, account: null, cashier: name });
    const { events } = await office.call("GET", `/office/audit/sessions/${session.id}`);
    expect(words(events[0])).toBe("The enrolment of a sign-in phone was started");
    expect(events.filter((event) => "account" in event)).toEqual([]);
    expect(events.find(({ type }) => type === "confirmed").actor).toBe("Staff phone");
    expect(await audit("sessions", { account: `Sign-in phone: ${name}` })).toEqual([]);
  });

  it("reads a sign-in and a phished one in words, and finds them by the filter", async () => {
    await manager.signIn();
    const waiting = await manager.begin();
    await manager.shoot(waiting, { window: windowAt("0ffice.shop.example", waiting.code) });
    const events = await audit("events", { about: "sign-ins" });
    expect(events.slice(0, 7).map(words)).toEqual([
      `A sign-in was stopped, as it may have been phished | Sign-in: # | Person: ${name} | Reason: The address bar showed another site`,
      "A photo of the browser was checked | Sign-in: # | The address bar showed: 0ffice.shop.example",
      "A sign-in began to wait for a photo | Sign-in: # | To: The office or the till",
      "Signed in | Confirmed by: A photo of the browser",
      `A sign-in was approved | Sign-in: # | Person: ${name} | Reason: The photo passed`,
      expect.stringMatching(/showed: office.shop.example \| Camera: Pass.* \(score .*, threshold/),
      expect.stringContaining("began to wait"),
    ]);
    expect(words(events[7])).toBe(
      "Sign-in settings were changed | A phone is required: Yes (was No)",
    );
    expect(await audit("events", { about: "phishing" })).toEqual([events[0]]);
    expect(await audit("sessions", { about: "sign-ins" })).toEqual([]);
    expect(await audit("events", { about: "sign-ins", lane: "1" })).toMatchObject([
      { type: "sign-in-phone-enrolled" },
    ]);
    const { db } = await openStore(verifier.dataDir);
    const reading = Array.fromAsync(auditRows(db, { about: "phishing" }, "UTC"));
    const exported = await reading.finally(() => db.destroy());
    expect(exported.flat().map(({ seq }) => seq)).toEqual([events[0].seq]);
  });

  it("is told whose password to change, for seven days or until it is changed", async () => {
    const urgent = async () =>
      (await office.call("GET", "/office/warnings")).checks.filter(
        ({ area }) => area === "sign-in",
      );
    expect(await urgent()).toMatchObject([
      { name: "phishing", remedy: expect.stringContaining(`password of ${name}`) },
    ]);
    expect((await findings(null, Date.now() + 6.9 * DAY_MS)).phishing).toMatch(/^warn/);
    expect(await findings(null, Date.now() + 7.1 * DAY_MS)).toEqual({});
    await office.call("POST", "/password", { current: PASSWORD, password: "salt and yeast" });
    expect(await urgent()).toEqual([]);
    expect((await findings(null)).phishing).toMatch(/^pass/);
  });

  it("is told of a customer who was phished, without their name", async () => {
    const { account, browser, sensor } = await enrolledCustomer(verifier);
    const { code } = await verifier.staff.call("POST", "/site-sign-ins", { account });
    const link = await bookmarkedLink(verifier, browser);
    await sendWindow(browser, link, { sensor, window: windowAt("sh0p.example", code) });
    const found = await findings(null);
    expect(found).toMatchObject({
      phishing: expect.stringMatching(/^pass/),
      "site-phishing": expect.stringMatching(/^warn .*a customer/),
    });
    expect(JSON.stringify(found)).not.toContain(account);
    expect(await audit("events", { about: "phishing", account })).toMatchObject([{ account }]);
  });
});
