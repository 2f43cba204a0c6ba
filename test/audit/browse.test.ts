import { join } from "node:path";
import * as fc from "fast-check";
import { sql } from "kysely";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { auditRows, countAuditRows } from "../../main/audit/browse/rows.ts";
import type { AuditSummary, SessionStory } from "../../main/contract/audit.ts";
import { FinalState } from "../../main/contract/session.ts";
import { recordAudit } from "../../main/store/audit.ts";
import { MIGRATIONS, migrate } from "../../main/store/migrations.ts";
import { DATABASE_FILE, openStore } from "../../main/store/open.ts";
import type { Db } from "../../main/store/schema.ts";
import { connectSqlite } from "../../main/store/sqlite.ts";
import {
  type AuditFixture,
  buildAuditFixture,
  FIXTURE_TIME_ZONE as ZONE,
} from "../bench/audit-fixture.ts";
import { Customer, enrolledCustomer } from "../http/customer.ts";
import { ScriptedAnalyst } from "../http/scripted-analyst.ts";
import { firstBrokenSeq, auditRows as storedRows } from "../store/audit-chain.ts";
import {
  aboutSqlite,
  change,
  FIRST_RUN,
  query,
  removeFolder,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
  temporaryFolder,
} from "../support/verifier.ts";
import { isNotable, readOracle } from "./browse-oracle.ts";

let dataDir: string;
let fixture: AuditFixture;
let verifier: TestVerifier;
let office: StaffClient;
let db: Db;

const post = (route: string, body?: object) => office.call("POST", `/office/audit/${route}`, body);
const story = (id: string) => office.call<SessionStory>("GET", `/office/audit/sessions/${id}`);
const sum = (counts: readonly number[]) => counts.reduce((a, b) => a + b, 0);

/** Oldest first. */
async function everyPage(route: string, body: object, maxPages = Infinity): Promise<object[]> {
  const found = [];
  for (let pages = 0, before: number | undefined; pages < maxPages; pages++) {
    const { items, next } = await post(route, { ...body, before });
    found.push(...items);
    if (next === null) break;
    expect(items).toHaveLength(25);
    before = next;
  }
  return found.reverse();
}

/** A row that no verifier would write. The verifier soon adds one that reports it. */
function forgeRow({ gap = 1, event = "signed-out", detail = "{}" }) {
  const insert = `insert into audit_events (seq, at_ms, event, actor, detail, previous_hash, hash)
    select max(seq) + ?, ?, ?, 'nobody', ?, '', '' from audit_events`;
  return change(dataDir, insert, gap, Date.now(), event, detail);
}

function addRow(atMs: number): Promise<void> {
  return recordAudit(db, { event: { type: "signed-out" }, actor: "nobody", atMs });
}

beforeAll(async () => {
  dataDir = await temporaryFolder();
  // Berlin's clocks went back on 26 October.
  fixture = await buildAuditFixture(dataDir, {
    rows: 2500,
    days: 20,
    endMs: Date.UTC(2025, 10, 5),
  });
  expect(firstBrokenSeq(storedRows(dataDir))).toBeNull();
  verifier = await startTestVerifier({ dataDir, analyst: new ScriptedAnalyst() });
  office = new StaffClient(verifier.staffUrl);
  await office.call("POST", "/sign-in", FIRST_RUN.manager);
  ({ db } = await openStore(dataDir));
  // The gap makes a search cross several windows, as it does in a long log.
  await forgeRow({ gap: 140_000 });
  const reported = () => query(dataDir, "select 1 from audit_events where event = 'break-found'");
  await vi.waitUntil(() => reported().length > 0, { timeout: 30_000 });
});
afterAll(async () => {
  await db.destroy();
  await verifier.close();
  await removeFolder(dataDir);
});

describe("a session in the log", () => {
  it("shows who started it, how it ended, and each photo's checks", async () => {
    const customer = await enrolledCustomer(verifier);
    const begun = await customer.begin({ reference: "R-7", lane: "9", amountMinor: 1999 });
    expect((await story(begun.id)).session).toMatchObject({ state: "capturing", endedAtMs: null });
    await customer.shoot(begun, { poor: "blurred" });
    const ended = await customer.finish(begun, { sensor: "a stranger's" });

    const { session, photos, events } = await story(begun.id);
    expect(session).toMatchObject({
      ...{ account: customer.account, reference: "R-7", lane: "9", cashier: "test till" },
      ...{ state: "rejected", reason: "other-camera", amountMinor: 1999, retakes: 1 },
    });
    expect(photos).toHaveLength(3);
    expect(photos[2].checks).toEqual(expect.arrayContaining(ended.checks));
    expect(events.slice(0, 2).map(({ actor }) => actor)).toEqual(["test till", "Customer's phone"]);
    expect((await post("sessions", { filter: { lane: "9" } })).items).toEqual([session]);
  });

  it("names the manager who overrode it, with the reason, among the notable events", async () => {
    const [account] = fixture.accounts;
    await change(dataDir, "update accounts set pin_hash = 'set' where name = ?", account);
    const { id } = await verifier.staff.start({ kind: "verify", account, amountMinor: 300 });
    const reason = "Phone's battery is flat";
    await verifier.staff.call("POST", `/sessions/${id}/override`, { ...FIRST_RUN.manager, reason });
    const [event] = (await post("events", { filter: { account } })).items;
    expect(event).toMatchObject({
      sessionId: id,
      account,
      actor: "Mara",
      detail: { note: reason },
    });
    expect(event.names[event.detail.askedBy]).toBe("test till");
  });

  it("is found by its account's name, though the enrolment failed and made no account", async () => {
    const customer = new Customer(verifier);
    const failed = await customer.enrol({ unsuitable: true });
    const enrolled = await customer.enrol();
    const found = await everyPage("sessions", { filter: { account: customer.account } });
    expect(found).toMatchObject([
      { id: failed.id, state: "rejected", account: customer.account },
      { id: enrolled.id, state: "enrolled", account: customer.account },
    ]);
  });
});

describe("a filter", () => {
  it("finds what reading the whole log finds, in the lists, the export and the charts", async () => {
    const [account] = fixture.accounts;
    await verifier.staff.call("POST", "/accounts/unlock", { account, manager: FIRST_RUN.manager });
    // Written by a clock that was set back, just after midnight in Berlin.
    await addRow(Date.parse("2025-10-25T22:00:00Z"));
    const oracle = readOracle(dataDir);
    const { cashiers, lanes } = await office.call("GET", "/office/audit/choices");
    expect(lanes).toEqual(["1", "2", "3", "9", "Garden"]);
    const sometimes = (...values) =>
      fc.option(fc.constantFrom(...values), { nil: undefined, freq: 2 });
    const filters = fc
      .record({
        from: sometimes(...oracle.days),
        to: sometimes(...oracle.days),
        lane: sometimes(...lanes),
        cashier: sometimes(...cashiers.map(({ actor }) => actor)),
        account: sometimes(...fixture.accounts.slice(0, 3), "nobody"),
        outcome: sometimes(...FinalState.options),
      })
      .filter(({ from, to }) => !from || !to || from <= to);
    const seqs = (rows) => rows.map(({ seq }) => seq);
    const examples = [
      ...[{}, { from: "2025-10-26", to: "2025-10-26" }, { to: "2025-10-25" }, { account }],
      ...[{ lane: "1" }, { lane: "Garden" }, { outcome: "approved" }, { outcome: "expired" }],
      ...cashiers.map(({ actor }) => ({ cashier: actor })),
    ].map((filter) => [filter]);

    await fc.assert(
      fc.asyncProperty(filters, async (filter) => {
        const [rows, sessions] = [oracle.rows(filter), oracle.sessions(filter)];
        const exported = (await Array.fromAsync(auditRows(db, filter, ZONE))).flat();
        expect(seqs(exported)).toEqual(seqs(rows));
        expect(await countAuditRows(db, filter, ZONE)).toBe(rows.length);
        expect(seqs(await everyPage("sessions", { filter }))).toEqual(seqs(sessions));
        const notable = rows.filter(isNotable);
        expect(seqs(await everyPage("events", { filter }))).toEqual(seqs(notable));
        const newest = await everyPage("events", { filter, routine: true }, 2);
        expect(seqs(newest)).toEqual(seqs(rows.slice(-50)));

        const { unit, periods } = (await post("summary", { filter })) as AuditSummary;
        const period = (day: string) => (unit === "day" ? day : `${day.slice(0, 7)}-01`);
        const charted = periods.flatMap(({ start, outcomes }) =>
          Object.entries(outcomes).flatMap(([state, count]) => Array(count).fill(start + state)),
        );
        expect(charted.sort()).toEqual(
          sessions.map(({ day, state }) => period(day) + state).sort(),
        );
      }),
      { seed: 5, numRuns: 35, examples },
    );
  });

  it.each([
    [undefined, ["approved", "enrolled", "rejected"]],
    ["expired", ["expired"]],
  ])("with the outcome %s charts the retakes and the time of %s", async (outcome, states) => {
    const sessions = readOracle(dataDir)
      .sessions({})
      .filter(({ state }) => states.includes(state));
    const { retakes, timeTaken } = (await post("summary", { filter: { outcome } })) as AuditSummary;
    expect(retakes.flatMap((count, taken) => Array(count).fill(taken))).toEqual(
      sessions.map((session) => session.retakes).sort(),
    );
    const seconds = sessions
      .map((each) => (each.endedAtMs - each.at_ms) / 1000)
      .sort((a, b) => a - b);
    const within = (share: number) =>
      Math.floor(seconds[Math.ceil(share * seconds.length) - 1]) + 1;
    expect(timeTaken).toMatchObject({
      medianSeconds: within(0.5),
      ninthDecileSeconds: within(0.9),
    });
    expect(timeTaken.bands[2].sessions).toBe(seconds.filter((s) => s >= 20 && s < 30).length);
    expect(sum(timeTaken.bands.map((band) => band.sessions))).toBe(sessions.length);
  });

  it.each([
    [{ filter: { from: "2025-02-30" } }, /filter.from/],
    [{ filter: { from: "2025-03-02", to: "2025-03-01" } }, /first day is after the last/],
    [{ filter: { acount: "ada" } }, /acount/],
    [{ lane: "1" }, /lane/],
    [{ before: "next" }, /before/],
  ])("%j is refused, with the cause", async (body, cause) => {
    await expect(post("sessions", body)).rejects.toThrow(cause);
  });

  it("takes the calendar's ends, and text that looks like a query", async () => {
    const always = await post("summary", { filter: { from: "0000-01-01", to: "9999-12-31" } });
    expect(always).toEqual(await post("summary"));
    for (const account of ["%", "' or 1=1 --"])
      expect(await post("events", { filter: { account } })).toEqual({ items: [], next: null });
  });
});

describe("the log as it changes", () => {
  it("is exported as it stood when the reading began", async () => {
    const expected = await countAuditRows(db, {}, ZONE);
    let rows = 0;
    for await (const batch of auditRows(db, {}, ZONE)) {
      rows += batch.length;
      await addRow(Date.now());
    }
    expect(rows).toBe(expected);
  });

  it.skipIf(aboutSqlite("its migrations"))(
    "is indexed alike whether it was written before the migration or after",
    async () => {
      const released = connectSqlite(":memory:");
      await migrate(released, MIGRATIONS.slice(0, 4));
      await sql`attach ${join(dataDir, DATABASE_FILE)} as shop`.execute(released);
      const columns = sql`id, token_hash, account_id, lane, state, ended_at_ms, record`;
      await sql`insert into sessions select ${columns} from shop.sessions`.execute(released);
      await sql`insert into audit_events select * from shop.audit_events`.execute(released);
      await sql`detach shop`.execute(released);
      await migrate(released, MIGRATIONS);
      const filled = await released.selectFrom("session_index").selectAll().execute();
      await released.destroy();
      expect(filled.length).toBeGreaterThan(fixture.sessions);
      expect(filled).toEqual(query(dataDir, "select * from session_index"));
    },
  );

  it("keeps an erased customer's sessions, without the name or the reference", async () => {
    const customer = new Customer(verifier);
    const failed = await customer.enrol({ unsuitable: true });
    await customer.enrol();
    const bought = await customer.buy({}, { reference: "Birthday cake" });
    const [{ id }] = query(dataDir, "select id from accounts where name = ?", customer.account);
    await office.call("DELETE", `/office/customers/${id}`);

    const shown = [await story(failed.id), await story(bought.id), await post("events")];
    expect(shown[0].session.account).toBeNull();
    expect(shown[1].session).toMatchObject({ account: null, reference: null, amountMinor: 1250 });
    expect(shown[2].items[0]).toMatchObject({ type: "customer-erased", account: null });
    expect(JSON.stringify(shown)).not.toMatch(new RegExp(`${customer.account}|Birthday`));
    expect(await countAuditRows(db, { account: customer.account }, ZONE)).toBe(0);
  });

  it("shows a row of an unknown type whose detail is damaged", async () => {
    await forgeRow({ event: "moon-landed", detail: '{"cut' });
    const shown = (await post("events")).items.find(({ type }) => type === "moon-landed");
    expect(shown.detail).toEqual({ unreadable: '{"cut' });
  });

  it("is still read to its end after a row's number has been forged", async () => {
    await forgeRow({ gap: 1e15 });
    const rows = (await Array.fromAsync(auditRows(db, {}, ZONE))).flat();
    expect(rows).toMatchObject(storedRows(dataDir).slice(0, rows.length));
    expect(rows.at(-1).seq).toBeGreaterThan(1e15);
    expect((await post("sessions")).items).toHaveLength(25);
    expect((await post("events", { filter: { lane: "none" } })).items).toEqual([]);
  });

  it("loses a session from its index when the session is deleted", async () => {
    const [oldest] = await everyPage("sessions", { filter: { lane: "Garden" } });
    await change(dataDir, "delete from sessions where id = ?", oldest.id);
    expect(query(dataDir, "select 1 from session_index where session_id = ?", oldest.id)).toEqual(
      [],
    );
    await expect(story(oldest.id)).rejects.toThrow(/404 unknown-session/);
  });
});
