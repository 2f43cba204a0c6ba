import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { compactDatabase } from "../../main/cli/customers/compact.ts";
import { importCustomers } from "../../main/cli/customers/import.ts";
import type { ImportState, PreviewPage } from "../../main/contract/customer-import.ts";
import type { CustomerPage, Customer as Details } from "../../main/contract/customers.ts";
import * as sessionLimits from "../../main/sessions/limits.ts";
import { readKeys } from "../../main/store/keys.ts";
import { DATABASE_FILE, KEY_FILE, openStore } from "../../main/store/open.ts";
import { emptyWriteAheadLog } from "../../main/store/write-ahead-log.ts";
import { listFiles, photoFile, trialPath, writeSealed } from "../../main/trial/folder.ts";
import { Customer, enrolledCustomer, PIN } from "../http/customer.ts";
import { ScriptedAnalyst } from "../http/scripted-analyst.ts";
import { auditRows, firstBrokenSeq } from "../store/audit-chain.ts";
import { replaceExports } from "../support/replace.ts";
import {
  aboutSqlite,
  change,
  FIRST_RUN,
  placesHolding,
  query,
  removeFolder,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
  temporaryFolder,
} from "../support/verifier.ts";

// The real limit takes a hundred sessions to reach.
replaceExports(sessionLimits, { REJECTIONS_PER_ACCOUNT: { failures: 3, windowSeconds: 300 } });

const LARGE = { amountMinor: 50_000 };
const analyst = new ScriptedAnalyst();
let verifier: TestVerifier;
let manager: StaffClient;

beforeAll(async () => {
  verifier = await startTestVerifier({ analyst });
  manager = new StaffClient(verifier.staffUrl);
  await manager.call("POST", "/first-run", FIRST_RUN);
});
afterAll(() => verifier.close());

function office<Reply>(method: string, path: string, body?: unknown): Promise<Reply> {
  return manager.call(method, `/office${path}`, body);
}

function search(text: string, page = 0): Promise<CustomerPage> {
  return office("POST", "/customers/search", { text, page });
}

async function found(text: string): Promise<string[]> {
  return (await search(text)).customers.map(({ account }) => account);
}

async function detailsOf({ account }: { account: string }): Promise<Details & { path: string }> {
  const path = `/customers/${(await search(account)).customers[0].id}`;
  return { ...(await office<Details>("GET", path)), path };
}

function eventsOf(accountId: string): string[] {
  return auditRows(verifier.dataDir)
    .filter((row) => row.account_id === accountId && row.session_id === null)
    .map(({ event }) => event);
}

async function lockOut(customer: Customer): Promise<void> {
  const { id } = await customer.buy({}, LARGE);
  for (let tries = 0; tries < 5; tries++) await verifier.staff.pin(id, "0000");
}

/** Resolves once the session's last photo waits in its analysis, which `finish` lets go on. */
async function heldInAnalysis(customer: Customer, request = {}) {
  const session = await customer.begin(request);
  for (let photo = 1; photo < session.photosNeeded; photo++) await customer.shoot(session);
  const gate = Promise.withResolvers<void>();
  analyst.gate = gate.promise;
  const reply = customer.shoot(session);
  await vi.waitUntil(async () => (await verifier.staff.session(session.id)).analysing);
  return async () => {
    gate.resolve();
    await reply;
    return verifier.staff.session(session.id);
  };
}

describe("customers' details", () => {
  it("are found whatever the case and the accents, with % and _ as text", async () => {
    const zoe = { fullName: "Zoë Großmann-Łuk", email: "zg@example.com", telephone: "030 90-18" };
    await office("POST", "/customers", { account: "z_100%", ...zoe });
    await office("POST", "/customers", { account: "zx100x!", fullName: "Adam" });
    await office("POST", "/customers", { account: "zx100", fullName: "Zed" });
    for (const text of ["LUK zoe", "grossmann", "ZG@", "0309018", "z_1", "0%"])
      expect(await found(text), text).toEqual(["z_100%"]);
    expect(await found("x!")).toEqual(["zx100x!"]);
    expect(await found("ZX100")).toEqual(["zx100x!", "zx100"]);
    expect(await found("zx100")).toEqual(["zx100", "zx100x!"]);
  });

  it("are found for an account from before there was a search", async () => {
    const insert = "insert into accounts (id, name, created_at_ms) values ('old', 'Émile', 0)";
    await change(verifier.dataDir, insert);
    expect(await found("emile")).toEqual(["Émile"]);
  });

  it("are checked, changed and logged without their values", async () => {
    const { id } = await office<Details>("POST", "/customers", { account: "d-1", email: "a@b.de" });
    await expect(office("POST", "/customers", { account: " d-1 " })).rejects.toThrow("409");
    await expect(office("PUT", `/customers/${id}`, { email: "a.de" })).rejects.toThrow("email: ");
    await office("PUT", `/customers/${id}`, { fullName: "Dorothea", email: "" });
    expect((await search("dorothea")).customers).toMatchObject([{ id, email: null }]);
    expect(eventsOf(id)).toEqual(["customer-added", "customer-changed"]);
    expect(JSON.stringify(auditRows(verifier.dataDir))).not.toMatch(/Dorothea|a@b/);
  });

  it("include cards, each of one customer and kept without its number", async () => {
    for (const account of ["c-one", "c-two"]) await office("POST", "/customers", { account });
    const [one, two] = [
      await detailsOf({ account: "c-one" }),
      await detailsOf({ account: "c-two" }),
    ];
    const card = { number: "6011000990139424" };
    const swiped = `%B${card.number}^ONE/C^2912101?;${card.number}=2912101?`;
    await office("POST", `${one.path}/cards`, { number: swiped });
    await expect(office("POST", `${two.path}/cards`, card)).rejects.toThrow("409 card-taken");
    expect(await found("6011 0009 9013 9424")).toEqual(["c-one"]);
    expect(await placesHolding(verifier.dataDir, card.number)).toEqual([]);
    const [{ id, lastFour }] = (await detailsOf(one)).cards;
    expect(lastFour).toBe("9424");
    await expect(office("DELETE", `${two.path}/cards/${id}`)).rejects.toThrow("404 unknown-card");
    await office("DELETE", `${one.path}/cards/${id}`);
    expect(await found(card.number)).toEqual([]);
  });
});

describe("a PIN", () => {
  it("is unlocked, and once reset is the only one that works", async () => {
    const customer = await enrolledCustomer(verifier);
    const { path, id: accountId } = await detailsOf(customer);
    await lockOut(customer);
    expect((await search(customer.account)).customers).toMatchObject([{ locked: true }]);
    expect(await office("POST", `${path}/unlock`)).toEqual({ wasLocked: true });
    await lockOut(customer);
    await office("PUT", `${path}/pin`, { pin: "2580" });
    expect(await detailsOf(customer)).toMatchObject({ lockedUntilMs: null, wrongPins: 0 });
    const { id } = await customer.buy({}, LARGE);
    expect((await verifier.staff.pin(id, PIN)).state).toBe("step-up");
    expect((await verifier.staff.pin(id, "2580")).state).toBe("approved");
    expect(eventsOf(accountId)).toEqual(["account-unlocked", "pin-reset"]);
  });
});

describe("an account that is paused after many rejections", () => {
  it("is shown as such, and buys again once unlocked", async () => {
    const customer = await enrolledCustomer(verifier);
    const { path } = await detailsOf(customer);
    const impostor = new Customer(verifier, { account: customer.account });
    for (let tries = 0; tries < 3; tries++) await impostor.buy();
    await expect(customer.begin()).rejects.toThrow("429 too-many-rejections");
    expect((await detailsOf(customer)).paused).toBe(true);
    await office("POST", `${path}/unlock`);
    expect((await customer.buy()).state).toBe("approved");
  });
});

describe("revoking a phone", () => {
  it("stops that phone, also in the middle of a purchase, and no other", async () => {
    const lost = await enrolledCustomer(verifier);
    const kept = new Customer(verifier, { account: lost.account });
    await kept.enrol();
    const { path, phones } = await detailsOf(lost);
    const finish = await heldInAnalysis(lost);
    await office("DELETE", `${path}/phones/${phones[0].id}`);
    expect(await finish()).toMatchObject({ state: "cancelled", receipt: null });
    expect((await lost.buy()).state).toBe("rejected");
    expect((await kept.buy()).state).toBe("approved");
    await office("DELETE", `${path}/phones/${phones[1].id}`);
    expect((await kept.buy()).state).not.toBe("approved");
    for (const table of ["fingerprints", "browsers"]) {
      const left = `select * from ${table} where phone_id in (?, ?)`;
      expect(query(verifier.dataDir, left, phones[0].id, phones[1].id)).toEqual([]);
    }
  });

  it("removes its lookalike links, as a manager can, and fails no enrolment of a lookalike", async () => {
    const [a, b, c, d] = [..."abcd"].map((id) => new Customer(verifier, { sensor: `twin ${id}` }));
    for (const twin of [a, b, c]) await twin.enrol();
    const linked = async (twin: Customer) =>
      (await detailsOf(twin)).phones[0].lookalikes.map(({ account }) => account).sort();
    const [first, second] = [await detailsOf(a), await detailsOf(b)];
    const phone = `${first.path}/phones/${first.phones[0].id}`;
    await office("DELETE", `${phone}/lookalikes/${second.phones[0].id}`);
    expect([await linked(a), await linked(b)]).toEqual([[c.account], [c.account]]);
    const finish = await heldInAnalysis(d, { kind: "enrol", pin: PIN });
    await office("DELETE", phone);
    expect((await finish()).state).toBe("enrolled");
    expect(await linked(c)).toEqual([b.account, d.account].sort());
  });
});

describe("a customer's data", () => {
  const PERSONAL = { fullName: "Wilhelmina Quast", email: "wq@example.org", telephone: "555 0199" };
  const REFERENCE = "order for Quast";
  let customer: Customer;
  let details: Awaited<ReturnType<typeof detailsOf>>;
  let receipt: string;
  let otherFile: string;

  beforeAll(async () => {
    customer = new Customer(verifier, { account: "quast-77", sensor: "twin of Quast" });
    const failed = await customer.enrol({ unsuitable: true });
    await customer.enrol();
    details = await detailsOf(customer);
    await office("PUT", details.path, PERSONAL);
    await office("POST", `${details.path}/cards`, { number: "378282246310005" });
    const bought = await customer.buy({}, { reference: REFERENCE });
    receipt = String(bought.receipt);
    await lockOut(customer);
    const keys = await readKeys(join(verifier.dataDir, KEY_FILE));
    const folder = { path: trialPath(verifier.dataDir), key: keys.trial };
    const names = [failed.id, bought.id, "other"].map((id) => photoFile(id, 1, "photo"));
    for (const name of names) await writeSealed(folder, name, Buffer.from("pixels"));
    otherFile = names[2];
  });

  it("is exported whole, without secrets or other customers", async () => {
    const text = await (await manager.send("POST", `/office${details.path}/export`)).text();
    expect(JSON.parse(text)).toMatchObject({
      customer: { account: "quast-77", ...PERSONAL },
      pin: { isSet: true, wrongInARow: 5 },
      cards: [{ lastFour: "0005" }],
      phones: [{ browsers: 1, similarPhonesOfOthers: details.phones[0].lookalikes.length }],
      trialPhotosKept: 2,
      log: [{ event: "customer-changed" }, { event: "card-added" }, { event: "customer-exported" }],
      sessions: [
        { kind: "enrolment", state: "rejected" },
        { kind: "enrolment", state: "enrolled" },
        { kind: "purchase", amountMinor: 1250, reference: REFERENCE, receipt },
        {
          reason: "wrong-pin",
          log: expect.arrayContaining([expect.objectContaining({ inARow: 5 })]),
        },
      ],
    });
    expect(text).not.toMatch(/scrypt|[0-9a-f]{64}|twin of|customer [0-9a-f]{8}/);
  });

  it("is erased from every file, while the log and the sessions' rows stay", async () => {
    const { dataDir } = verifier;
    await office("POST", `${details.path}/unlock`);
    const finish = await heldInAnalysis(customer, { kind: "enrol", pin: PIN });
    await change(dataDir, "insert into guesses values (?, 1, 0, null)", `pin:${details.id}`);
    const browsers = "select browser_hash from browsers where phone_id = ?";
    const [{ browser_hash }] = query<Record<string, string>>(
      dataDir,
      browsers,
      details.phones[0].id,
    );
    const traces = ["quast", ...Object.values(PERSONAL), REFERENCE, receipt, browser_hash];
    for (const trace of traces) expect(await placesHolding(dataDir, trace), trace).not.toEqual([]);
    const [log, sessions] = [
      auditRows(dataDir),
      query(dataDir, "select id from sessions order by id"),
    ];

    await office("DELETE", details.path);
    expect(await finish()).toMatchObject({ state: "cancelled", account: "" });

    for (const trace of traces) expect(await placesHolding(dataDir, trace), trace).toEqual([]);
    expect(await listFiles(trialPath(dataDir))).toEqual([otherFile]);
    expect(query(dataDir, "select * from guesses where subject like ?", `%${details.id}`)).toEqual(
      [],
    );
    expect(query(dataDir, "select * from sessions where account_id = ?", details.id)).toEqual([]);
    expect(query(dataDir, "select id from sessions order by id")).toEqual(sessions);
    expect(auditRows(dataDir).slice(0, log.length)).toEqual(log);
    expect(firstBrokenSeq(auditRows(dataDir))).toBeNull();
    expect(eventsOf(details.id).at(-1)).toBe("customer-erased");
    await expect(customer.begin()).rejects.toThrow("404 unknown-account");
    await expect(office("GET", details.path)).rejects.toThrow("404 unknown-customer");
  });

  it.skipIf(aboutSqlite("its write-ahead log"))(
    "leaves the write-ahead log once a reader is done, and old free space when compacted",
    async () => {
      const dataDir = await temporaryFolder();
      onTestFinished(() => removeFolder(dataDir));
      const { db } = await openStore(dataDir);
      const other = new Sqlite(join(dataDir, DATABASE_FILE));
      other.exec(
        "insert into settings values ('a', 'Quast'); delete from settings where name = 'a'",
      );
      other.exec("begin; select * from settings");
      expect(await emptyWriteAheadLog(db)).toBe(false);
      other.close();
      expect(await emptyWriteAheadLog(db)).toBe(true);
      await db.destroy();
      expect(await placesHolding(dataDir, "Quast")).toEqual([DATABASE_FILE]);
      const output = vi.spyOn(process.stdout, "write").mockReturnValue(true);
      await compactDatabase(dataDir).finally(() => output.mockRestore());
      expect(await placesHolding(dataDir, "Quast")).toEqual([]);
    },
  );
});

describe("an import", () => {
  const accounts = Array.from({ length: 60 }, (_, at) => `imp-${String(at).padStart(2, "0")}`);
  const FILE = `Account;Name;Card\n${accounts.map((id, at) => `${id};Pat;7700${1000 + at}`).join("\n")}`;

  async function command(text: string, options = {}) {
    const folder = await temporaryFolder();
    const path = join(folder, "customers.csv");
    await writeFile(path, text);
    const output = vi.spyOn(process.stdout, "write").mockReturnValue(true);
    const refusal = await importCustomers(path, { data: verifier.dataDir, json: true, ...options })
      .catch(String)
      .finally(() => removeFolder(folder));
    const printed = JSON.parse(String(output.mock.calls[0][0]));
    output.mockRestore();
    return { ...printed, refusal };
  }

  it("writes nothing until it is confirmed, and then each customer once", async () => {
    const cookie = (await manager.send("POST", "/sign-in", FIRST_RUN.manager)).headers
      .getSetCookie()[0]
      .split(";")[0];
    const upload = (body: BodyInit): Promise<Response> =>
      fetch(`${verifier.staffUrl}/api/v1/office/customer-imports`, {
        method: "POST",
        headers: { ...manager.headers, cookie },
        body,
      });
    expect((await upload(Buffer.alloc(20_000_001))).status).toBe(413);
    const preview = (await (await upload(`${FILE}\n;Nobody;`)).json()) as ImportState;
    expect(preview).toMatchObject({ state: "preview", counts: { new: 60, error: 1 } });
    const path = `/customer-imports/${preview.id}`;
    const { rows } = await office<PreviewPage>("GET", `${path}/rows?outcome=error`);
    expect(rows).toMatchObject([{ row: 62, error: expect.stringContaining("account is missing") }]);
    expect(await found("imp-")).toEqual([]);

    await office("POST", "/customers", { account: "imp-07", email: "pat@example.com" });
    await Promise.all([office("POST", `${path}/confirm`), office("POST", `${path}/confirm`)]);
    await vi.waitUntil(
      async () => (await office<ImportState>("GET", path)).state === "done",
      60_000,
    );
    expect(await office("GET", path)).toMatchObject({ counts: { new: 59, update: 1, error: 1 } });
    const updated = { fullName: "Pat", email: "pat@example.com", cards: [{ lastFour: "1007" }] };
    expect(await detailsOf({ account: "imp-07" })).toMatchObject(updated);
  });

  it("can be paged through, with an exact match first", async () => {
    await office("POST", "/customers", { account: "imp-", fullName: "Zz" });
    const pages = [await search("imp-"), await search("imp-", 1), await search("imp-", 2)];
    expect(pages[0]).toMatchObject({ total: 61, pages: 3 });
    const listed = pages.flatMap(({ customers }) => customers.map(({ account }) => account));
    expect(listed).toEqual(["imp-", ...accounts]);
  });

  it("changes nothing the second time", async () => {
    const logged = auditRows(verifier.dataDir).length;
    expect(await command(FILE)).toMatchObject({ written: true, counts: { unchanged: 60 } });
    expect(auditRows(verifier.dataDir)).toHaveLength(logged);
  });

  it("by command writes nothing in a dry run, nor past a bad row unless told to", async () => {
    const file = "Account,Card\ncli-1,\ncli-2,77001000";
    expect(await command(file, { dryRun: true, skipErrors: true })).toMatchObject({
      written: false,
      customers: [{ outcome: "new", account: "cli-1" }],
      errors: [{ row: 3, error: expect.stringContaining("another customer") }],
    });
    expect((await command(file)).refusal).toMatch(/\.csv, row 3: .*--skip-errors/);
    expect(await found("cli-")).toEqual([]);
    await command(file, { skipErrors: true });
    expect(await found("cli-")).toEqual(["cli-1"]);
  });

  it("notices that a known account has lost its leading zeros", async () => {
    await office("POST", "/customers", { account: "00815" });
    const { errors } = await command("Account\n815", { dryRun: true });
    expect(errors).toMatchObject([{ row: 2, error: expect.stringContaining("zeros in front") }]);
    const { counts } = await command("Account\n815\n00815", { dryRun: true });
    expect(counts).toMatchObject({ new: 1, unchanged: 1 });
  });

  it("makes accounts that cannot pay until their first enrolment has set a PIN", async () => {
    const customer = new Customer(verifier, { account: "imp-00" });
    const { path, id: accountId } = await detailsOf(customer);
    await expect(customer.begin()).rejects.toThrow("404 unknown-account");
    await expect(office("PUT", `${path}/pin`, { pin: PIN })).rejects.toThrow("409 no-pin-yet");
    const { id, stepUp } = await customer.enrol({}, {});
    expect(stepUp).toBe("choose-pin");
    expect((await verifier.staff.pin(id, PIN)).state).toBe("enrolled");
    expect((await customer.buy()).state).toBe("approved");
    expect(await detailsOf(customer)).toMatchObject({
      id: accountId,
      fullName: "Pat",
      hasPin: true,
    });
  });
});
