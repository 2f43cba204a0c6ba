import { hash } from "node:crypto";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { CompiledQuery } from "kysely";
import type { AuditEntry } from "../../main/store/audit.ts";
import { DATABASE_FILE, openStore } from "../../main/store/open.ts";
import type { Db } from "../../main/store/schema.ts";
import { changeShop } from "../../main/store/shop.ts";
import { completeFirstRun } from "../../main/store/staff.ts";
import { numberPlaceholders } from "../support/shop-query.ts";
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

/** Runs a statement, now or later, in the order of the calls. */
type Write = (sql: string, ...values: unknown[]) => void;

/** The log's last row, and the manager's id. */
interface Start {
  readonly head: { readonly seq: number; readonly hash: string };
  readonly manager: string;
}

/** Writes the chain as docs/protocol.md describes it. `appendAudit` would take many minutes. */
function chainWriter(write: Write, { head }: Start): (entry: AuditEntry) => number {
  const insert = `insert into audit_events
    (previous_hash, seq, at_ms, event, actor, session_id, account_id, lane, detail, hash)
    values (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`;
  return ({ event: { type, ...detail }, actor, atMs, sessionId, accountId, lane }) => {
    const about = [sessionId ?? null, accountId ?? null, lane ?? null];
    const fields = [head.hash, head.seq + 1, atMs, type, actor, ...about, JSON.stringify(detail)];
    head = { seq: head.seq + 1, hash: hash("sha256", JSON.stringify(fields)) };
    write(insert, ...fields, head.hash);
    return head.seq;
  };
}

function addCashiers(write: Write, dice: Dice, atMs: number) {
  const till = { id: dice.id(), name: "Front till" };
  write(
    "insert into api_keys (id, name, token_hash, created_at_ms) values (?, ?, ?, ?)",
    till.id,
    till.name,
    hash("sha256", till.id),
    atMs,
  );
  const add = `insert into staff (id, name, role, password_hash, created_at_ms)
    select ?, ?, 'cashier', password_hash, ? from staff where role = 'manager'`;
  const people = CASHIERS.map((name) => {
    const id = dice.id();
    write(add, id, name, atMs);
    return { actor: `staff:${id}` as const, name };
  });
  return [{ actor: `key:${till.id}` as const, name: till.name }, ...people];
}

function fill(write: Write, start: Start, rows: number, days: number, startMs: number, dice: Dice) {
  const append = chainWriter(write, start);
  const cashiers = addCashiers(write, dice, startMs);
  const { manager } = start;
  const lanes = ["1", "2", "3", "Garden"];
  const accounts: Visit["account"][] = [];
  const addAccount = "insert into accounts (id, name, created_at_ms) values (?, ?, ?)";
  const addSession = `insert into sessions
    (id, token_hash, account_id, lane, state, ended_at_ms, record) values (?, ?, ?, ?, ?, ?, ?)`;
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
      write(addSession, id, hash("sha256", id), accountId, lane, state, endedAtMs, stored);
      if (state === "enrolled") {
        write(addAccount, account.id, account.name, endedAtMs);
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

function fillSqlite<T>(dataDir: string, filling: (write: Write) => T): T {
  const database = new Sqlite(join(dataDir, DATABASE_FILE));
  const prepared = new Map<string, Sqlite.Statement>();
  function write(sql: string, ...values: unknown[]): void {
    if (!prepared.has(sql)) prepared.set(sql, database.prepare(sql));
    prepared.get(sql).run(...values);
  }
  try {
    database.pragma("journal_mode = MEMORY");
    database.pragma("synchronous = OFF");
    database.pragma("cache_size = -131072");
    return database.transaction(() => filling(write))();
  } finally {
    database.close();
  }
}

function fillPostgres<T>(db: Db, filling: (write: Write) => T): Promise<T> {
  const queries: CompiledQuery[] = [];
  const result = filling((sql, ...values) => {
    queries.push(CompiledQuery.raw(numberPlaceholders(sql), values));
  });
  return db.transaction().execute(async (tx) => {
    for (const query of queries) await tx.executeQuery(query);
    return result;
  });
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
  const { db, cluster } = await openStore(dataDir);
  let filling: (write: Write) => AuditFixture;
  try {
    const { member } = await completeFirstRun(db, FIRST_RUN, startMs);
    const zone = { timeZone: FIXTURE_TIME_ZONE };
    await db.transaction().execute((tx) => changeShop(tx, zone, "command-line", startMs));
    const newestFirst = db
      .selectFrom("audit_events")
      .select(["seq", "hash"])
      .orderBy("seq", "desc");
    const start = { head: await newestFirst.executeTakeFirstOrThrow(), manager: member.id };
    filling = (write) => fill(write, start, rows, days, startMs, new Dice(seed));
    if (cluster) return await fillPostgres(db, filling);
  } finally {
    await db.destroy();
  }
  return fillSqlite(dataDir, filling);
}
