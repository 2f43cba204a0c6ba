import { sql } from "kysely";
import type { Finding } from "../contract/health.ts";
import type { Store } from "../store/open.ts";
import { POSTGRES_MIGRATIONS, postgresVersion } from "../store/postgres/migrations.ts";
import { hasShop } from "../store/postgres/shops.ts";
import type { Db } from "../store/schema.ts";
import { check, fail, pass, unavailable, type Verdict, warn } from "./finding.ts";

/** One verifier sets a session's deadline and another applies it, each by its own clock. */
const CLOCKS_APART_MS = 2_000;

export type Connection = Required<Pick<Store, "db" | "cluster">>;

async function setting(db: Db, name: string): Promise<string | undefined> {
  const { rows } = await sql<{ value: string }>`select current_setting(${name}) as value`.execute(
    db,
  );
  return rows[0]?.value;
}

/** Only after a pass can the shop's tables be read. */
export async function judgeSchema({ db, cluster }: Connection): Promise<Verdict> {
  const version = await postgresVersion(db, cluster.schema);
  if (version === 0)
    return warn("The database holds no chain.", "Start a verifier on it, or check --database.");
  if (version > POSTGRES_MIGRATIONS.length)
    return fail("The database was written by a newer Grainpass.", "Update Grainpass.");
  if (version < POSTGRES_MIGRATIONS.length)
    return warn("The database has an older version's schema.", "Start a verifier of this version.");
  if (!(await hasShop(db, cluster.homeShop)))
    return fail(`The chain has no shop "${cluster.homeShop}".`, "See: grainpass shop list");
  return pass("PostgreSQL answers, and has this version's schema.");
}

async function judgeWrites(db: Db): Promise<Verdict> {
  if ((await setting(db, "transaction_read_only")) !== "off")
    return fail("The database takes no writes.", "Point --database at the primary server.");
  if ((await setting(db, "fsync")) === "on")
    return pass("PostgreSQL takes writes, and syncs them to its disk.");
  return fail(
    "PostgreSQL runs with fsync off, so a power cut can lose approvals or damage the database.",
    "Set fsync = on in postgresql.conf.",
  );
}

async function judgeServerClock(db: Db): Promise<Verdict> {
  const beforeMs = Date.now();
  const { rows } = await sql<{ ms: number }>`
    select (extract(epoch from clock_timestamp()) * 1000)::bigint as ms`.execute(db);
  const serverMs = rows[0]?.ms ?? 0;
  const apartMs = Math.max(beforeMs - serverMs, serverMs - Date.now());
  if (apartMs <= CLOCKS_APART_MS) return pass("The clock agrees with the database server's.");
  return warn(
    `The clock is ${Math.round(apartMs / 1000)} s from the database server's.`,
    "Keep all of the chain's machines in step with a time server.",
  );
}

export function checkServerClock(db: Db): Promise<Finding[]> {
  return check("clock", "database-clock", () => judgeServerClock(db));
}

export async function checkServer(db: Db): Promise<Finding[]> {
  return [
    ...(await check("records", "writes", () => judgeWrites(db))),
    ...(await check("records", "pages", () =>
      unavailable("PostgreSQL's own files are not checked for damage.", "Run pg_amcheck on it."),
    )),
  ];
}
