import { hash } from "node:crypto";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import type { AuditEntry } from "../../main/store/audit.ts";
import { DATABASE_FILE, openStore } from "../../main/store/open.ts";
import { changeShop } from "../../main/store/shop.ts";
import { completeFirstRun } from "../../main/store/staff.ts";
import { FIRST_RUN } from "../support/verifier.ts";
import { Dice, playSession, type Visit } from "./audit-session.ts";

const DAY_MS = 86_400_000;
const CASHIERS = ["Chloé", "Dmitri", "Ngozi", "Søren"];
const SURNAMES = ["Müller", "Okafor", "Dubois", "Núñez", "Kowalska", "Tanaka", "Smith"];
export const FIXTURE_TIME_ZONE = "Europe/Berlin";

export interface FixtureOptions {
  /** The log gets at least this many rows, and fewer than 100 more. */
  readonly rows: number;
  /** About this many days, of which the last is the one before `endMs`. At most three years by default. */
  readonly days?: number;
  readonly endMs?: number;
  readonly seed?: number;
}

export interface AuditFixture {
  readonly rows: number;
  readonly sessions: number;
  readonly firstMs: number;
  readonly lastMs: number;
  /** The last lane and the last cashier served only the first few sessions. */
  readonly lanes: readonly string[];
  readonly cashiers: readonly { readonly actor: string; readonly name: string }[];
  /** Names, in the order of their enrolment. The early ones buy most. */
  readonly accounts: readonly string[];
}

/** Writes the chain as docs/protocol.md describes it. `appendAudit` would take many minutes. */
function chainWriter(database: Sqlite.Database): (entry: AuditEntry) => number {
  const insert = database.prepare(`insert into audit_events
    (previous_hash, seq, at_ms, event, actor, session_id, account_id, lane, detail, hash)
    values (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`);
  let head = database.prepare("select seq, hash from audit_events order by seq desc").get();
  return ({ event: { type, ...detail }, actor, atMs, sessionId, accountId, lane }) => {
    const about = [sessionId ?? null, accountId ?? null, lane ?? null];
    const fields = [head.hash, head.seq + 1, atMs, type, actor, ...about, JSON.stringify(detail)];
    head = { seq: head.seq + 1, hash: hash("sha256", JSON.stringify(fields)) };
    insert.run(...fields, head.hash);
    return head.seq;
  };
}

function addCashiers(database: Sqlite.Database, dice: Dice, atMs: number) {
  const till = { id: dice.id(), name: "Front till" };
  database
    .prepare("insert into api_keys (id, name, token_hash, created_at_ms) values (?, ?, ?, ?)")
    .run(till.id, till.name, hash("sha256", till.id), atMs);
  const add = database.prepare(`insert into staff (id, name, role, password_hash, created_at_ms)
    select ?, ?, 'cashier', password_hash, ? from staff where role = 'manager'`);
  const people = CASHIERS.map((name) => {
    const id = dice.id();
    add.run(id, name, atMs);
    return { actor: `staff:${id}` as const, name };
  });
  return [{ actor: `key:${till.id}` as const, name: till.name }, ...people];
}

function fill(database: Sqlite.Database, rows: number, days: number, startMs: number, dice: Dice) {
  const append = chainWriter(database);
  const cashiers = addCashiers(database, dice, startMs);
  const manager = database.prepare("select id from staff where role = 'manager'").pluck().get();
  const lanes = ["1", "2", "3", "Garden"];
  const accounts: Visit["account"][] = [];
  const addAccount = database.prepare(
    "insert into accounts (id, name, created_at_ms) values (?, ?, ?)",
  );
  const addSession = database.prepare(`insert into sessions
    (id, token_hash, account_id, lane, state, ended_at_ms, record) values (?, ?, ?, ?, ?, ?, ?)`);
  let [seq, sessions, lastMs] = [0, 0, startMs];
  while (seq < rows) {
    // The shop is open for twelve hours from 07:00 UTC.
    const day = (seq / rows) * days;
    const dueMs = startMs + Math.floor(day) * DAY_MS + (7 + 12 * (day % 1)) * 3_600_000;
    const atMs = Math.max(lastMs + 1_000, Math.round(dueMs));
    const entries: AuditEntry[] = [];
    // Now and then two lanes are busy at once, and their rows are interleaved.
    const busyLanes = dice.chance(0.3) ? 2 : 1;
    const [firstLane, known] = [dice.below(3), accounts.length];
    for (let busy = 0; busy < busyLanes; busy++, sessions++) {
      const early = sessions < 3;
      const lane = early ? lanes[3] : lanes[(firstLane + busy) % 3];
      const { actor } = early ? cashiers.at(-1) : dice.pick(cashiers.slice(0, -1));
      const enrols = known === 0 || dice.chance(0.1);
      const account = enrols
        ? { id: dice.id(), name: `${dice.pick(SURNAMES)} ${1000 + sessions}` }
        : accounts[Math.floor(dice.next() ** 2 * known)];
      if (actor.startsWith("staff:") && dice.chance(0.2))
        entries.push({ event: { type: "signed-in" }, actor, atMs });
      const visit = { account, enrols, lane, actor, manager: `staff:${manager}`, atMs } as const;
      const { record, steps } = playSession({ ...visit, reference: `R-${sessions + 1}` }, dice);
      const { id, accountId, state, endedAtMs } = record;
      const stored = JSON.stringify(record);
      addSession.run(id, hash("sha256", id), accountId, lane, state, endedAtMs, stored);
      if (state === "enrolled") {
        addAccount.run(account.id, account.name, endedAtMs);
        accounts.push(account);
      }
      entries.push(...steps);
    }
    for (const entry of entries.sort((a, b) => a.atMs - b.atMs)) {
      seq = append(entry);
      lastMs = entry.atMs;
    }
  }
  const names = accounts.map(({ name }) => name);
  return { rows: seq, sessions, firstMs: startMs, lastMs, lanes, cashiers, accounts: names };
}

/**
 * Makes `dataDir` a shop with a history. It is the shop of `FIRST_RUN`, whose manager can sign in.
 * No verifier may be running there. A million rows take about 550 MB.
 */
export async function buildAuditFixture(
  dataDir: string,
  {
    rows,
    days = Math.min(1095, Math.ceil(rows / 100)),
    endMs = Date.now(),
    seed = 1,
  }: FixtureOptions,
): Promise<AuditFixture> {
  const startMs = (Math.floor(endMs / DAY_MS) - days) * DAY_MS;
  const { db } = await openStore(dataDir);
  try {
    await completeFirstRun(db, FIRST_RUN, startMs);
    const zone = { timeZone: FIXTURE_TIME_ZONE };
    await db.transaction().execute((tx) => changeShop(tx, zone, "command-line", startMs));
  } finally {
    await db.destroy();
  }
  const database = new Sqlite(join(dataDir, DATABASE_FILE));
  try {
    database.pragma("journal_mode = MEMORY");
    database.pragma("synchronous = OFF");
    database.pragma("cache_size = -131072");
    return database.transaction(() => fill(database, rows, days, startMs, new Dice(seed)))();
  } finally {
    database.close();
  }
}
