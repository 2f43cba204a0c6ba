import { type RawBuilder, sql } from "kysely";
import { isNear, MAX_SHORTLIST, rank } from "../device-profile/candidates.ts";
import type { Features } from "../device-profile/features.ts";
import {
  BANDS,
  type Drawing,
  drawPortraits,
  type Portraits,
  SPLICES,
} from "../device-profile/portrait.ts";
import { isPostgres } from "./dialect.ts";
import type { Store } from "./open.ts";
import { type Edition, readProfileState } from "./profile-state.ts";
import { bandCode, hashingKey } from "./profiles.ts";
import type { Db } from "./schema.ts";

// Thousands of phones share a portrait, so both walks step from one distinct value of an index to
// the next. Results come joined into one text, which crosses threads far faster than rows do.

/** Neither walk takes more steps, whatever has been enrolled. */
const MAX_STEPS = 8000;
const PORTRAITS_OPENED = 224;
/** The best classes of twins often fill the list. Each further query takes more of them. */
const FIRST_CLASSES = 32;
const MOST_CLASSES = 512;

/** Of numbers and hashes. Hundreds of parameters would take longer to compile than the query to run. */
function table(rows: readonly (readonly (string | number)[])[]): RawBuilder<unknown> {
  const cell = (value: string | number): string =>
    typeof value === "number" ? `${value}` : `'${value.replaceAll("'", "''")}'`;
  return sql.raw(`(values ${rows.map((row) => `(${row.map(cell).join()})`).join()})`);
}

/** Where a walk starts. PostgreSQL wants it in the collation of the steps that follow. */
function beforeAll(db: Db): RawBuilder<string> {
  return isPostgres(db) ? sql`'' collate "C"` : sql`''`;
}

async function joined(db: Db, query: RawBuilder<{ list: string | null }>): Promise<string[]> {
  const { rows } = await query.execute(db);
  return ([] as string[]).concat(...rows.map(({ list }) => list?.split(" ") ?? []));
}

const NEXT_IN_BAND = Array.from(
  { length: BANDS + SPLICES.length },
  (_, band) => `when ${band} then
    (select min(long_term) from profiles where band_${band} = code and long_term > portrait)`,
).join(" ");

/** The long-term portraits that have a band in common with this phone's, and may be it. */
async function findPortraits(db: Db, sought: Drawing, edition: Edition): Promise<string[]> {
  const probes = sought.bands.flatMap((value, band) =>
    value === null ? [] : [[band, bandCode(edition, value)]],
  );
  const hits = await joined(
    db,
    sql`with recursive walk (band, code, portrait) as (
        select column1, column2, ${beforeAll(db)} from ${table(probes)} as probes
        union all
        select band, code, case band ${sql.raw(NEXT_IN_BAND)} end
        from walk where portrait is not null)
      select string_agg(case when band < ${sql.lit(BANDS)} then '~' else '=' end || portrait, ' ') as list
      from (select band, portrait from walk where portrait > '' limit ${MAX_STEPS}) as found`,
  );
  // A splice matches exactly, however far apart the SimHashes are.
  return [...new Set(hits)]
    .filter((hit) => hit.startsWith("=") || isNear(sought, hit.slice(1)))
    .map((hit) => hit.slice(1));
}

/** Each is a class of twins: phones that no browser can tell apart. */
async function findTwins(db: Db, portraits: readonly Portraits[]): Promise<Portraits[]> {
  const pairs = await joined(
    db,
    sql`with recursive walk (portrait, twins) as (
        select column1, ${beforeAll(db)} from ${table(portraits.map(({ longTerm }) => [longTerm]))} as nearest
        union all
        select portrait,
          (select min(short_term) from profiles where long_term = portrait and short_term > twins)
        from walk where twins is not null)
      select string_agg(portrait || ':' || twins, ' ') as list
      from (select portrait, twins from walk where twins > '' limit ${MAX_STEPS}) as found`,
  );
  return pairs.map((pair) => {
    const [longTerm = "", shortTerm = ""] = pair.split(":");
    return { longTerm, shortTerm };
  });
}

function findMembers(db: Db, classes: readonly Portraits[], limit: number): Promise<string[]> {
  const rows = classes.map(({ longTerm, shortTerm }, place) => [place, longTerm, shortTerm]);
  return joined(
    db,
    sql`select (select string_agg(phone_id, ' ') from (select phone_id from profiles
        where long_term = classes.column2 and short_term = classes.column3 limit ${limit}) as members
      ) as list from ${table(rows)} as classes order by classes.column1`,
  );
}

async function search(db: Db, key: Uint8Array, features: Features): Promise<Portraits[]> {
  const { current, previous } = await readProfileState(db);
  const sought = drawPortraits(key, features, current.weights);
  const found = await findPortraits(db, sought, current);
  if (previous) {
    const before = drawPortraits(key, features, previous.weights);
    found.push(...(await findPortraits(db, before, previous)));
  }
  const distinct = [...new Set(found)].map((longTerm) => ({ longTerm, shortTerm: "" }));
  const opened = rank(sought, distinct, "longTerm").slice(0, PORTRAITS_OPENED);
  return opened.length > 0 ? rank(sought, await findTwins(db, opened), "shortTerm") : [];
}

/**
 * The classes of twins that may hold this phone, the likeliest first. It keeps the connection for its
 * few milliseconds, so that no portrait is redrawn half-way.
 */
export function findAlikeTwins({ db, keys }: Store, features: Features): Promise<Portraits[]> {
  return db.connection().execute((held) => search(held, hashingKey(keys), features));
}

/**
 * Their phones' ids, in the classes' order. A till's query can run between two of these. A phone that
 * is redrawn meanwhile drops off the list, and the camera search then meets it among the unlisted.
 */
export async function readMembers(db: Db, classes: readonly Portraits[]): Promise<string[]> {
  let phoneIds: string[] = [];
  const waiting = [...classes];
  for (let count = FIRST_CLASSES; waiting.length > 0; count = Math.min(4 * count, MOST_CLASSES)) {
    const room = MAX_SHORTLIST - phoneIds.length;
    if (room <= 0) break;
    phoneIds = phoneIds.concat(await findMembers(db, waiting.splice(0, count), room));
  }
  return phoneIds.slice(0, MAX_SHORTLIST);
}
