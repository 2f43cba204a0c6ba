import * as fc from "fast-check";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { acknowledgeBreaks } from "../../main/audit/chain/acknowledge.ts";
import { findingsId } from "../../main/audit/chain/breaks.ts";
import { cutoffMs } from "../../main/audit/chain/cutoff.ts";
import { openEvidence } from "../../main/audit/chain/evidence.ts";
import { Inspection } from "../../main/audit/chain/inspection.ts";
import * as logRows from "../../main/audit/chain/log-rows.ts";
import { applyRetention } from "../../main/audit/chain/retention.ts";
import { Signer } from "../../main/audit/chain/signer.ts";
import { startChainUpkeep } from "../../main/http/chain-upkeep.ts";
import { changeShop } from "../../main/store/shop.ts";
import { buildAuditFixture } from "../bench/audit-fixture.ts";
import { aboutSqlite, ON_POSTGRES } from "../support/data-folder.ts";
import { replaceExports } from "../support/replace.ts";
import { TestLog } from "./test-log.ts";

// Small pages, so that forty rows cross several of them.
const realPage = logRows.readPage;
replaceExports(logRows, {
  PAGE_ROWS: 16,
  readPage: async (db, afterSeq, lastSeq) => (await realPage(db, afterSeq, lastSeq)).slice(0, 16),
});

const DAY_MS = 86_400_000;
const ROWS = 40;
let log: TestLog;

const edit = (seq: number) => log.run(`update audit_events set actor = 'x' where seq = ${seq}`);
const remove = (where: string) => log.run(`delete from audit_events where ${where}`);
const dropSeal = () => log.run("delete from settings where name = 'chain'");
const lines = () => log.lines();
const dropCheckpoints = () => log.removeCheckpoints();
const events = async () =>
  (await log.run("select event from audit_events order by seq")).map(({ event }) => event);

async function acknowledge(): Promise<boolean> {
  const seen = { findingsId: findingsId((await log.verify()).findings), reason: "Disk replaced" };
  return acknowledgeBreaks(await Signer.open(log), seen, "command-line", log.nowMs);
}

function keepFor(retentionDays: number): Promise<void> {
  return log.store.db
    .transaction()
    .execute((tx) => changeShop(tx, { retentionDays }, "command-line", log.nowMs));
}

describe("a signed log", () => {
  beforeAll(async () => {
    log = await TestLog.open();
    // The first run adds a row of its own.
    await log.runVerifier(ROWS - 2);
    await log.runVerifier(1);
    await log.save();
  });
  beforeEach(() => log.reset());
  afterEach(() => void vi.restoreAllMocks());
  afterAll(() => log.close());

  const ATTACKS: [string, () => Promise<unknown>, string[]][] = [
    ["an edit", () => edit(7), ["changed 7"]],
    ["two edits", () => edit(7).then(() => edit(30)), ["changed 7", "changed 30"]],
    ["a deletion", () => remove("seq in (16, 17)"), ["removed 16-17"]],
    [
      "a deletion, renumbered",
      () => remove("seq = 9").then(() => log.shift(10, -1)),
      ["removed 9"],
    ],
    ["a swap of neighbours", () => log.swap(16, 17), ["reordered 16-17"]],
    ["a swap of distant rows", () => log.swap(3, 35), ["reordered 3", "reordered 35"]],
    ["an insertion", () => log.shift(12, 1).then(() => log.insert(12)), ["inserted 12"]],
    ["the loss of the last row", () => remove(`seq = ${ROWS}`), ["cut-off 40"]],
    ["the loss of the first rows", () => remove("seq <= 5"), ["removed 1-5"]],
  ];

  it("is intact, and counts the rows that a command has added since", async () => {
    expect(await log.verify()).toMatchObject({ status: "intact", rows: ROWS, unsignedRows: 0 });
    await log.add(2);
    expect(await log.verify()).toMatchObject({ status: "intact", unsignedRows: 2 });
    expect((await log.verify()).summary).toContain("Not yet signed: the last 2 rows.");
  });

  it.each(ATTACKS)("names %s, also after rehashing and a restart", async (_name, attack, named) => {
    await attack();
    expect((await log.found())[0]).toBe(named[0]);
    await log.rehash();
    expect(await log.found()).toEqual(named);
    await log.runVerifier(3);
    await log.runVerifier(3);
    expect(await log.found()).toEqual(named);
    expect(await acknowledge()).toBe(true);
    expect(await log.verify()).toMatchObject({ status: "acknowledged", findings: [] });
    expect((await events()).at(-1)).toBe("break-acknowledged");
  });

  it("names the first row of any change to any column", async () => {
    const columns = Object.keys((await log.run("select * from audit_events"))[0]).slice(1);
    const change = fc.tuple(fc.integer({ min: 1, max: ROWS }), fc.constantFrom(...columns));
    const changes = fc.array(change, { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(changes, async (all) => {
      await log.reset();
      for (const [seq, column] of all)
        await log.run(`update audit_events set ${column} = '7' where seq = ${seq}`);
      expect((await log.verify()).firstBrokenSeq).toBe(Math.min(...all.map(([seq]) => seq)));
    });
    await fc.assert(property, { seed: 1, numRuns: 25 });
  });

  it("names rows before the first, and signs a log that was emptied", async () => {
    await log.insert(0);
    expect(await log.found()).toEqual(["inserted 0"]);
    await remove("true");
    await log.runVerifier(2);
    expect(await log.found()).toEqual(["cut-off 1-40"]);
    expect((await log.verify()).unsignedRows).toBe(0);
  });

  it("finds new damage in and around an acknowledged break", async () => {
    await edit(7);
    await remove("seq = 20");
    const before = await lines();
    await acknowledge();
    expect(await log.found()).toEqual([]);
    expect(await log.linesBefore(2)).toEqual(before);
    await log.run("update audit_events set hash = 'other' where seq = 7");
    await log.insert(20);
    expect(await log.found()).toEqual(["changed 7", "inserted 20"]);
  });

  it("acknowledges nothing that was not seen", async () => {
    await edit(7);
    const seen = { findingsId: findingsId((await log.verify()).findings), reason: "Known" };
    await edit(9);
    expect(await acknowledgeBreaks(await Signer.open(log), seen, "command-line", 0)).toBe(false);
    expect(await log.found()).toEqual(["changed 7", "changed 9"]);
  });

  const cutFile = async (keep: number) => log.writeLines((await lines()).slice(0, keep));

  it.each<[string, () => Promise<unknown>, string[]]>([
    ["file deleted", dropCheckpoints, ["checkpoints-missing"]],
    ["file emptied", () => log.writeLines([""]), ["checkpoints-damaged"]],
    ["last line cut", () => cutFile(-1), ["checkpoints-cut"]],
    [
      "line removed",
      async () => log.writeLines((await lines()).toSpliced(2, 1)),
      ["checkpoints-damaged"],
    ],
    ["seal deleted", dropSeal, ["seal-missing"]],
    [
      "both deleted",
      () => dropCheckpoints().then(dropSeal),
      ["checkpoints-missing", "seal-missing"],
    ],
    [
      "file and log cut alike",
      () => cutFile(-1).then(() => remove("seq = 40")),
      ["cut-off 40", "checkpoints-cut"],
    ],
    [
      "file and log cut, with the last line as the seal",
      async () => {
        await cutFile(-1).then(() => remove("seq = 40"));
        const line = (await lines()).at(-1).trim();
        await log.run(`update settings set value = '${line}' where name = 'chain'`);
      },
      ["seal-missing"],
    ],
    [
      "file deleted and rows rehashed",
      () => dropCheckpoints().then(() => edit(7).then(() => log.rehash())),
      ["rewritten 1-40", "checkpoints-missing"],
    ],
    [
      "anchor forged",
      async () => {
        const [{ value }] = await log.run("select value from settings where name = 'chain'");
        const [anchor] = await log.run("select seq, hash from audit_events where seq = 5");
        const forged = JSON.stringify({ ...JSON.parse(value), anchor });
        await log.run(`update settings set value = '${forged}' where name = 'chain'`);
        await remove("seq <= 5");
      },
      ["removed 1-5", "seal-missing"],
    ],
  ])("finds an attack on the evidence, for good: %s", async (name, attack, named) => {
    await attack();
    expect(await log.found()).toEqual(named);
    await log.runVerifier(2);
    expect(await log.found()).toEqual(named);
    // On PostgreSQL a signer reads only the first and the last line, and a check records the rest.
    if (ON_POSTGRES && name === "line removed") await (await Signer.open(log)).recordBreaks();
    await dropCheckpoints();
    expect(await log.found()).toEqual(expect.arrayContaining(named));
  });

  it("is defended from memory while the verifier runs", async () => {
    const signer = await Signer.open(log);
    await log.add(1).then(() => signer.sign());
    await Promise.all([dropCheckpoints(), dropSeal(), remove("seq > 38")]);
    await signer.sign();
    expect(await log.found()).toEqual(["cut-off 39-41", "checkpoints-missing", "seal-missing"]);
    expect((await events()).at(-1)).toBe("break-found");
  });

  it("is no pass without checkpoints, and names what the hashes alone show", async () => {
    await Promise.all([dropCheckpoints(), dropSeal(), remove("seq >= 39")]);
    expect(await log.verify()).toMatchObject({ status: "unavailable", unsignedRows: 38 });
    await Promise.all([edit(3), remove("seq = 9")]);
    await log.swap(20, 21);
    expect(await log.found()).toEqual(["changed 3", "removed 9", "reordered 20-21"]);
    await log.runVerifier(1);
    expect(await log.found()).toEqual(["changed 3", "removed 9", "reordered 20-21"]);
  });

  it("takes a crash or a failed write at any step for no tampering", async () => {
    const signer = await Signer.open(log);
    await signer.sign();
    await log.add(2);
    // A row of PostgreSQL is never half written.
    if (!ON_POSTGRES) await log.writeLines([...(await lines()), '{"type":"checkpoint","epo']);
    expect(await log.verify()).toMatchObject({ status: "intact", unsignedRows: 2 });
    const mend = await log.refuseSeals();
    await expect(signer.sign()).rejects.toThrow("full");
    await mend();
    expect(await log.verify()).toMatchObject({ status: "intact", unsignedRows: 0 });
    await log.runVerifier(1);
    expect(await log.verify()).toMatchObject({ status: "intact", rows: ROWS + 3 });
  });

  it.skipIf(aboutSqlite("a file that is copied before the database"))(
    "allows the file to lag as in a backup, but not by more than ten minutes",
    async () => {
      const signer = await Signer.open(log);
      const copy = await lines();
      await log.add(1).then(() => signer.sign());
      const whole = await lines();
      await log.writeLines(copy);
      expect((await log.verify()).summary).toMatch(/is intact.*as it may in a backup/s);
      await log.writeLines(whole);
      const startMs = performance.now();
      for (const minutes of [11, 22]) {
        vi.spyOn(performance, "now").mockReturnValue(startMs + minutes * 60_000);
        await log.add(1).then(() => signer.sign());
      }
      await log.writeLines(copy);
      expect(await log.found()).toEqual(["checkpoints-cut"]);
    },
  );

  it("joins short checkpoints without signing over a change", async () => {
    const signer = await Signer.open(log);
    for (let row = 0; row < 260; row++) await log.add(1).then(() => signer.sign());
    await edit(100);
    await signer.compact();
    expect((await lines()).length).toBeLessThan(22);
    await log.add(1).then(() => signer.sign());
    expect(await log.found()).toEqual(["changed 100"]);
  });
});

describe("retention", () => {
  let signer: Signer;
  const retain = () => applyRetention(signer, log);
  const count = async (from: string) => (await log.run(`select count(*) as n from ${from}`))[0].n;
  const todayMs = Math.floor(Date.now() / DAY_MS) * DAY_MS;

  beforeAll(async () => {
    log = await TestLog.open((dir) =>
      buildAuditFixture(dir, { rows: 400, days: 60, endMs: todayMs }),
    );
    log.nowMs = todayMs;
    await log.runVerifier();
    await log.save();
  });
  beforeEach(async ({ task }) => {
    if (!task.name.startsWith("removes old rows")) await log.reset();
    log.nowMs = todayMs + 1;
    signer = await Signer.open(log);
  });
  afterAll(() => log.close());

  it("removes old rows and their sessions, says so, and leaves the rest protected", async () => {
    const before = await count("audit_events");
    await retain();
    expect(await count("audit_events")).toBe(before);
    await keepFor(30);
    const old = await count(`audit_events where at_ms < ${todayMs - 30 * DAY_MS}`);
    await retain();
    expect(await log.verify()).toMatchObject({ status: "intact", removedToSeq: old });
    expect(await count("audit_events")).toBe(before - old + 3);
    expect((await events()).slice(-2)).toEqual(["retention-started", "retention-finished"]);
    expect(await count("sessions")).toBe(
      await count(
        "(select distinct session_id from audit_events where session_id is not null) as ids",
      ),
    );
    for (const statement of [
      `delete from audit_events where seq = ${old + 1}`,
      "update audit_events set lane = '9'",
      ON_POSTGRES
        ? `truncate ${log.store.cluster.schema}.audit_events`
        : "insert or replace into audit_events select * from audit_events limit 1",
    ])
      await expect(log.run(statement)).rejects.toThrow("append-only");
    await log.dropTriggers();
    await remove(`seq = ${old + 1}`);
    expect(await log.found()).toEqual([`removed ${old + 1}`]);
  });

  it("is applied by a verifier without being asked", async () => {
    await keepFor(30);
    const stop = await startChainUpkeep({ ...log, log: () => undefined } as never, log.dataDir);
    await expect.poll(events, { timeout: 30_000 }).toContain("retention-finished");
    await stop();
    expect(await log.verify()).toMatchObject({ status: "intact", unsignedRows: 0 });
  });

  it("keeps a backup's older file, and a check under way, sound", async () => {
    const copy = await lines();
    const evidence = await openEvidence(log.store, log.dataDir);
    const inspection = new Inspection(log.store, evidence);
    const pages = inspection.pages();
    await pages.next();
    await keepFor(30);
    await retain();
    for await (const _page of pages);
    await evidence.file.close();
    expect([inspection.findings(), inspection.anchor.seq > 100]).toEqual([[], true]);
    await log.writeLines([...copy, '{"type":"check']);
    // No backup of PostgreSQL has older checkpoints than rows.
    const status = ON_POSTGRES ? "broken" : "intact";
    expect(await log.found()).toEqual(ON_POSTGRES ? ["checkpoints-cut"] : []);
    expect((await log.verify()).status).toBe(status);
    await log.runVerifier(1);
    expect(await log.verify()).toMatchObject({ status, unsignedRows: 0 });
  });

  it("removes no row whose date was forged, and nothing until that is acknowledged", async () => {
    await keepFor(30);
    await log.run("update audit_events set at_ms = 1 where seq = 2");
    await retain();
    await retain();
    expect(await log.verify()).toMatchObject({ firstBrokenSeq: 2, removedToSeq: 0 });
    await acknowledge();
    signer = await Signer.open(log);
    await retain();
    expect((await log.verify()).removedToSeq).toBeGreaterThan(100);
  });

  it("goes on signing a log that was emptied, and so began again below the anchor", async () => {
    await keepFor(30);
    await retain();
    await remove("true");
    await log.runVerifier();
    expect(await log.found()).toEqual([expect.stringMatching(/^cut-off \d{3}-/)]);
    await acknowledge();
    expect(await log.verify()).toMatchObject({ status: "acknowledged", unsignedRows: 0 });
    await edit(1);
    expect(await log.found()).toEqual(["changed 1"]);
  });

  it("ages the log by a week at most when the clock jumps ten years", async () => {
    const jumpedMs = todayMs + 3650 * DAY_MS;
    for (const days of [0, 1, 2]) {
      const nowMs = jumpedMs + days * DAY_MS;
      await log.add(1, nowMs);
      // Today is the last day before the jump, and counts as one of the thirty.
      const dueMs = todayMs - (22 - days) * DAY_MS;
      const rowsBefore = (ms: number) => count(`audit_events where at_ms < ${ms}`);
      expect(await rowsBefore(await cutoffMs(log.store.db, 30, nowMs))).toBe(
        await rowsBefore(dueMs),
      );
    }
  });

  it("keeps thirty days whatever the database says, and gets past a row from the future", async () => {
    await log.add(1, todayMs + 3650 * DAY_MS);
    for (let day = 0; day < 35; day++) await log.add(1, todayMs + day * DAY_MS);
    log.nowMs = todayMs + 35 * DAY_MS;
    await keepFor(1);
    await retain();
    expect(await count("audit_events where event = 'trial-cleared'")).toBe(30);
  });
});
