import { parse } from "csv-parse/sync";
import * as fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { copyShop } from "../../main/backup/copy-shop.ts";
import type { Session } from "../../main/contract/session.ts";
import { selfServiceProblems } from "../../main/doctor/self-service.ts";
import { eventFacts } from "../../renderer/office/audit/event-facts.ts";
import { parsePosition, positionText } from "../../renderer/office/self-service/parse-position.ts";
import { allowSelfService, Newcomer, pairedKiosk } from "../http/newcomer.ts";
import { ScriptedAnalyst } from "../http/scripted-analyst.ts";
import { ANDROID_AGENT } from "../screening/device-answers.ts";
import {
  aboutSqlite,
  FIRST_RUN,
  query,
  removeFolder,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
  tablesOf,
  temporaryFolder,
} from "../support/verifier.ts";
import { dictateFindings, failed, passed } from "./dictated-findings.ts";

dictateFindings("location", "circles", "tilt");

const PLACE = { latitude: 52.520008, longitude: 13.404954, radiusMetres: 150 };
const DAY_MS = 86_400_000;

let verifier: TestVerifier;
let manager: StaffClient;
let kiosk: StaffClient;

const office = (method, path, body?) => manager.call(method, `/office${path}`, body);
const put = (body) => office("PUT", "/self-service", body);
const figures = () => office("GET", "/self-service/figures");
const story = ({ id }) => office("GET", `/audit/sessions/${id}`);

function factsOf(event): string[] {
  const shop = { name: "", currency: "EUR", locale: "en-GB", timeZone: "UTC" };
  return eventFacts(event, shop).map(({ label, text }) => `${label}: ${text}`);
}

/** Gives each answer in turn, and enrols if that leads to the photos. */
async function walk(answers: unknown[], newcomer = new Newcomer(verifier)) {
  const { id, phoneUrl } = await newcomer.arrive(kiosk);
  for (const answer of answers) await newcomer.step({ phoneUrl }, () => answer);
  const session = await verifier.staff.session(id);
  if (session.selfService.screening) return verifier.staff.cancel(id);
  return session.state === "capturing" ? newcomer.complete(session) : session;
}

async function customerOf({ account }) {
  const { customers } = await office("POST", "/customers/search", { text: account });
  return office("GET", `/customers/${customers[0].id}`);
}

beforeAll(async () => {
  verifier = await startTestVerifier({ analyst: new ScriptedAnalyst() });
  manager = new StaffClient(verifier.staffUrl);
  await manager.call("POST", "/first-run", FIRST_RUN);
  kiosk = await pairedKiosk(verifier);
});
afterAll(() => verifier.close());

describe("a pasted position", () => {
  it.each([
    "51.5075, -0.1275",
    "51.5075,-0.1275",
    " (51.5075\u00a0−0.1275)\u200e\n",
    "51,5075, -0,1275",
    "51,5075,-0,1275",
    "51,5075; -0,1275",
    "51,5075° N, 0,1275° W",
    "0.1275W 51.5075N",
    "Lat: 51.5075 Long: -0.1275",
    "geo:51.5075,-0.1275",
    `51°30'27.0"N 0°07'39.0"W`,
    "51° 30′ 27″ N, 0° 7′ 39″ W",
    "51º30’27,0’’n 0º07’39,0’’w",
    `+51°30'27", -0°7'39"`,
    "N 51° 30.450' W 000° 07.650'",
  ])("is read from %j", (text) => {
    expect(parsePosition(text)).toEqual({ latitude: 51.5075, longitude: -0.1275 });
  });

  it.each([
    ["https://maps.example/@51.5075,-0.1275,17z", "link"],
    ["51,50", "too-coarse"],
    ["51°30'N 0°7'W", "too-coarse"],
    ["51.5075", "unreadable"],
    ["51.5075, -0.1275, 17", "unreadable"],
    ["52,52° N, 13,40° O", "unreadable"],
    ["51.5 N, 0.1 S", "unreadable"],
    ["-51.5 S, 0.1 W", "unreadable"],
    [`51.5°30'27"N 0°7'39"W`, "unreadable"],
    [`51°61'27"N 0°7'39"W`, "out-of-range"],
    ["139.69, 35.68", "out-of-range"],
  ])("is not guessed from %j", (text, problem) => {
    expect(parsePosition(text)).toBe(problem);
  });

  it("is the same with a decimal comma, and as the page writes it", async () => {
    const degrees = (max) => fc.integer({ min: -max * 1e6, max: max * 1e6 }).map((n) => n / 1e6);
    const same = fc.property(degrees(90), degrees(180), (latitude, longitude) => {
      const plain = `${latitude.toFixed(6)},${longitude.toFixed(6)}`;
      for (const text of [plain, positionText({ latitude, longitude })]) {
        expect(parsePosition(text)).toEqual({ latitude, longitude });
        expect(parsePosition(text.replaceAll(".", ","))).toEqual({ latitude, longitude });
      }
    });
    await fc.assert(same, { seed: 20_180_601 });
  });
});

describe("the settings", () => {
  const health = async (path) =>
    (await office("GET", path)).checks.filter(({ area }) => area === "self-service");

  it("are no matter for Health while self-service is off", async () => {
    const { problems } = await put({ controls: { location: "required" } });
    expect(problems).toMatchObject([{ name: "location", outcome: "fail" }]);
    expect(await health("/health")).toEqual([]);
  });

  it("are refused if nobody could enrol, or if they are malformed", async () => {
    const before = await office("GET", "/self-service");
    await expect(put({ enabled: true })).rejects.toThrow(/409 nobody-could-enrol.*position/);
    await expect(
      put({ enabled: true, place: PLACE, controls: { rooting: "required" } }),
    ).rejects.toThrow("lacks a host name and a trusted certificate");
    await expect(put({ subnets: ["192.168.1.0"] })).rejects.toThrow("“192.168.1.0” is not a sub");
    await expect(put({ controls: { robots: "off" } })).rejects.toThrow("400");
    expect(await office("GET", "/self-service")).toEqual(before);
  });

  it("reach a waiting kiosk, and the log with what they replaced", async () => {
    const { version } = await kiosk.call("GET", "/kiosk");
    const waiting = kiosk.call("GET", `/kiosk?after=${version}`);
    await put({ enabled: true, place: PLACE, subnets: ["10.1.2.3/16", "10.1.0.0/16"] });
    expect(await waiting).toMatchObject({ selfService: true });
    await put((await office("GET", "/self-service")).settings);
    expect(factsOf((await office("POST", "/audit/events")).items[0])).toEqual([
      "Enabled: Yes (was No)",
      "Latitude: 52.520008 (was None)",
      "Longitude: 13.404954 (was None)",
      "Radius in metres: 150 (was None)",
      "Subnets: 10.1.0.0/16 (was The terminal's own)",
    ]);
    expect(await health("/health")).toMatchObject([{ outcome: "pass" }]);
  });

  it("let two managers change different things, but not the same one unseen", async () => {
    const set = (control, mode) =>
      put({ controls: { [control]: mode }, seen: { controls: { [control]: "required" } } });
    await Promise.all([set("bots", "advisory"), set("sensors", "off")]);
    await expect(set("bots", "off")).rejects.toThrow("409 changed-meanwhile");
    await expect(put({ place: null, seen: { place: null } })).rejects.toThrow("changed-meanwhile");
    const { settings } = await office("GET", "/self-service");
    expect(settings.controls).toMatchObject({ bots: "advisory", sensors: "off" });
  });

  it("warn on every page of a fault that came by itself, which blocks no other change", async () => {
    await allowSelfService(verifier, { rooting: "required" });
    expect(await health("/warnings")).toMatchObject([{ name: "rooting", outcome: "fail" }]);
    const { settings, problems } = await put({ controls: { imei: "advisory" } });
    expect(problems.map(({ name }) => name)).toEqual(["rooting", "iphones", "model-table"]);
    const has = {
      phoneUrl: "https://pay.example.com:8471",
      selfSigned: false,
      hasModelTable: true,
      undigested: 16,
    };
    expect(selfServiceProblems(settings, has)).toMatchObject([{ name: "iphones" }]);
    expect(selfServiceProblems(settings, { ...has, undigested: 4000 })[0]).toMatchObject({
      name: "digests",
      outcome: "warn",
      summary: expect.stringContaining("4,000 enrolled cameras"),
    });
  });
});

describe("enrolments at the kiosk", () => {
  const [HERE, FAR] = [passed("location"), failed("location", "too-far-away")];
  const PLAYED = passed("bots");
  const sessions: Record<string, Session> = {};

  beforeAll(async () => {
    await allowSelfService(verifier, { location: "advisory", bots: "required" }, { place: PLACE });
    const first = new Newcomer(verifier);
    sessions.far = await walk([FAR, "Hold every circle.", PLAYED, PLAYED], first);
    sessions.skipped = await walk([null, PLAYED, PLAYED]);
    sessions.replayed = await walk([FAR, failed("bots", "replayed-trace", "seen-before")]);
    sessions.left = await walk([HERE, PLAYED]);
    const again = new Newcomer(verifier, { sensor: first.sensor });
    sessions.again = await walk([HERE, PLAYED, PLAYED], again);
  });

  it("are counted, with what an advisory control would have refused", async () => {
    expect((await new Newcomer(verifier).enrol()).state).toBe("enrolled");
    const { account, id } = sessions.far;
    expect(await figures()).toEqual({
      days: 30,
      complete: true,
      began: 5,
      outcomes: { enrolled: 2, rejected: 2, cancelled: 1 },
      refused: { "replayed-trace": 1, "duplicate-camera": 1 },
      advisory: [
        {
          control: "location",
          checked: 5,
          wouldRefuse: { "too-far-away": 2, "control-unavailable": 1 },
          enrolledAnyway: 2,
        },
      ],
      flagged: [expect.objectContaining({ account, sessionId: id, refusals: ["too-far-away"] })],
    });
  });

  it("show no account in the log unless they opened one, and no pass for half a control", async () => {
    const { session, controls, events } = await story(sessions.left);
    expect(session).toMatchObject({ selfService: true, account: null, cashier: "Kiosk" });
    expect(events.filter((event) => "account" in event)).toEqual([]);
    expect(controls.map(({ outcome }) => outcome)).toEqual(["pass", null]);
    expect((await story(sessions.far)).session.account).toBe(sessions.far.account);
    const { items } = await office("POST", "/audit/events");
    expect(items.filter(({ type }) => type.startsWith("screening-"))).toEqual([]);
  });

  it("are put in words step by step", async () => {
    const { events } = await story(sessions.far);
    expect(
      events
        .filter(({ detail }) => detail.step)
        .slice(0, 2)
        .map(factsOf),
    ).toEqual([
      ["Step: Location", "Location: Failed. Phone's position is away from the shop"],
      ["Step: Circles game", "The customer read: Hold every circle."],
    ]);
  });

  it("are exported with their findings", async () => {
    const { id } = await office("POST", "/audit/exports", { format: "csv", separator: "comma" });
    const file = await (await manager.send("GET", `/office/audit/exports/${id}/file`)).text();
    const rows = parse(file, { bom: true, columns: true });
    const last = rows.findLast(
      (row) => row["Session id"] === sessions.replayed.id && row.Event === "screening-judged",
    );
    expect(last).toMatchObject({ Account: "", Outcome: "rejected", Reason: "replayed-trace" });
    expect(JSON.parse(last.Detail).findings).toEqual(
      failed("bots", "replayed-trace", "seen-before"),
    );
  });

  it("give a number that a reader's scan finds", async () => {
    const { account } = sessions.far;
    const found = await verifier.staff.call("POST", "/identify", {
      text: account,
      source: "scanned",
    });
    expect(found).toEqual({ kind: "account", account, lastFour: null });
  });

  it("lead from a duplicate camera to its account, until that is erased", async () => {
    const { id, account: name } = await customerOf(sessions.far);
    expect((await story(sessions.again)).samePhone).toEqual({ account: { id, name } });
    await office("DELETE", `/customers/${id}`);
    expect((await story(sessions.again)).samePhone).toEqual({ account: null });
    expect(await figures()).toMatchObject({ began: 5, flagged: [] });
  });
});

describe("all that is kept of a self-enrolled phone", () => {
  const IMEI = "35 290611 734582 9";
  const PROFILE = {
    userAgent: ANDROID_AGENT,
    model: "Pixel 8",
    screenWidth: 412,
    screenHeight: 915,
  };
  const OF_A_PHONE = [
    "browsers",
    "digests",
    "fingerprints",
    "imeis",
    "phones",
    "profiles",
    "screenings",
  ];
  let owner: Newcomer;
  let session: Session;

  function enrol(): Promise<Session> {
    return walk([null, { text: IMEI }], owner);
  }

  /** Asks the schema, so that a table which is added later is searched too. */
  function tablesWith(marks: string[], dataDir = verifier.dataDir): string[] {
    return tablesOf(dataDir).filter((name) => {
      const rows = JSON.stringify(query(dataDir, `select * from "${name}"`));
      return marks.some((mark) => rows.includes(mark));
    });
  }

  /** The IMEI's hash, and the ids of the fingerprint and the phone. */
  function marksOf({ phones: [{ id }] }): string[] {
    const sql =
      "select imei_hash, id from imeis join fingerprints using (phone_id) where phone_id = ?";
    return [...Object.values(query(verifier.dataDir, sql, id)[0]), id];
  }

  beforeAll(async () => {
    await allowSelfService(verifier, { imei: "required" });
    owner = new Newcomer(verifier);
    const { browser } = owner;
    const confirm = browser.confirm.bind(browser);
    browser.confirm = async (url) => {
      await browser.send("POST", `${url}/profile`, Buffer.from(JSON.stringify(PROFILE)));
      return confirm(url);
    };
    session = await enrol();
  });

  it("is told in the customer's export", async () => {
    const { id } = await customerOf(session);
    const { phones, deviceProfiles } = await office("POST", `/customers/${id}/export`);
    const selfServiceChecks = [{ control: "imei", mode: "required", outcome: "pass" }];
    expect(phones).toMatchObject([{ selfEnrolled: true, imeiHashKept: true, selfServiceChecks }]);
    expect(JSON.stringify(deviceProfiles)).toMatch(/pixel 8/i);
  });

  it.skipIf(aboutSqlite("backups"))("is in a backup", async () => {
    const copy = await temporaryFolder();
    onTestFinished(() => removeFolder(copy));
    await copyShop(verifier.dataDir, copy, Date.now());
    const marks = marksOf(await customerOf(session));
    expect(tablesWith(marks, copy)).toEqual(expect.arrayContaining(OF_A_PHONE));
  });

  it("goes with its customer, after which the phone and its IMEI can enrol again", async () => {
    expect((await enrol()).reason).toBe("duplicate-imei");
    const customer = await customerOf(session);
    const marks = marksOf(customer);
    expect(tablesWith(marks)).toEqual(expect.arrayContaining(OF_A_PHONE));
    const [{ browser_hash }] = query(
      verifier.dataDir,
      "select browser_hash from browsers where phone_id = ?",
      marks[2],
    );
    const strangers = await walk([null, null]);
    await office("DELETE", `/customers/${customer.id}`);
    expect(tablesWith([browser_hash])).toEqual([]);
    expect(tablesWith([strangers.account])).toContain("sessions");
    // The log and its index keep internal ids, which now lead nowhere.
    expect(tablesWith([...marks, customer.id])).toEqual(["audit_events", "session_index"]);
    expect(tablesWith([customer.account, marks[0]])).toEqual([]);
    session = await enrol();
    expect(session.state).toBe("enrolled");
  });

  it("goes when the phone is revoked", async () => {
    const customer = await customerOf(session);
    const marks = marksOf(customer);
    await office("DELETE", `/customers/${customer.id}/phones/${customer.phones[0].id}`);
    expect(tablesWith(marks)).toEqual(["audit_events"]);
    expect((await enrol()).state).toBe("enrolled");
  });
});

describe("the figures", () => {
  it("forget what is older than 30 days", async () => {
    for (const [days, counted] of [
      [28, true],
      [3, false],
    ] as const) {
      verifier.advance(days * DAY_MS);
      await manager.call("POST", "/sign-in", FIRST_RUN.manager);
      expect((await figures()).began > 0).toBe(counted);
    }
  });
});
