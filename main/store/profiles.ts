import { type Features, readable } from "../device-profile/features.ts";
import type { History } from "../device-profile/history.ts";
import { drawPortraits, keyedHash } from "../device-profile/portrait.ts";
import { lockChainWide } from "./chain-lock.ts";
import type { Keys } from "./keys.ts";
import type { Store } from "./open.ts";
import { MAX_BROWSERS_PER_PHONE } from "./phones.ts";
import { type Edition, readProfileState } from "./profile-state.ts";
import type { Db, Schema } from "./schema.ts";
import { seal, unseal } from "./sealing.ts";
import type { BandColumns } from "./tables/profiles.ts";

type Row = Schema["profiles"];
type Place = Pick<Row, "phone_id" | "browser">;

export interface StoredProfile {
  /** The keyed hash of the browser's name. */
  readonly browser: string;
  /** Null if the row is damaged. */
  readonly history: History | null;
}

/** Sealing and hashing each get a key of their own. */
export const hashingKey = (keys: Keys): Buffer => keyedHash(keys.profiles, "purpose", "hashing");
const sealingKey = (keys: Keys): Buffer => keyedHash(keys.profiles, "purpose", "sealing");
const placeName = ({ phone_id, browser }: Place): string => `profile ${phone_id} ${browser}`;

/** Keyed by the phone too, so that the column does not show who uses the same browser. */
export function browserSlot(keys: Keys, phoneId: string, { browser = "" }: Features): string {
  return keyedHash(hashingKey(keys), phoneId, browser).toString("base64url", 0, 9);
}

export function sealHistory(keys: Keys, place: Place, history: History): Promise<Buffer> {
  return seal(sealingKey(keys), placeName(place), Buffer.from(JSON.stringify(history)));
}

export async function openHistory(
  keys: Keys,
  row: Place & Pick<Row, "sealed">,
): Promise<History | null> {
  const plain = await unseal(sealingKey(keys), placeName(row), row.sealed).catch(() => null);
  return plain && JSON.parse(Buffer.from(plain).toString());
}

/** Bands of different editions never meet. */
export const bandCode = ({ number }: Edition, value: number): number => 65_536 * number + value;

export function portraitColumns(
  keys: Keys,
  features: Features,
  edition: Edition,
): BandColumns & Pick<Row, "edition" | "long_term" | "short_term"> {
  const { longTerm, shortTerm, bands } = drawPortraits(hashingKey(keys), features, edition.weights);
  const codes = bands.map((value, band) => [
    `band_${band}`,
    value === null ? null : bandCode(edition, value),
  ]);
  return {
    ...(Object.fromEntries(codes) as BandColumns),
    edition: edition.number,
    long_term: longTerm,
    short_term: shortTerm,
  };
}

/** The last used first. */
export async function loadProfiles({ db, keys }: Store, phoneId: string): Promise<StoredProfile[]> {
  const rows = await db
    .selectFrom("profiles")
    .select(["phone_id", "browser", "sealed"])
    .where("phone_id", "=", phoneId)
    .orderBy("used_at_ms", "desc")
    .execute();
  return Promise.all(
    rows.map(async (row) => ({ browser: row.browser, history: await openHistory(keys, row) })),
  );
}

export async function accountHasProfile(db: Db, accountId: string | null): Promise<boolean> {
  const row = await db
    .selectFrom("phones")
    .innerJoin("profiles", "profiles.phone_id", "phones.id")
    .select("phones.id")
    .where("account_id", "=", accountId)
    .limit(1)
    .executeTakeFirst();
  return row !== undefined;
}

/** Adds or replaces a browser's profile, and forgets the longest unused ones beyond the limit. */
export async function putProfile(
  tx: Db,
  keys: Keys,
  row: Place & Pick<Row, "sealed" | "used_at_ms">,
  latest: Features,
): Promise<void> {
  await lockChainWide(tx, "profiles", "shared");
  const othersKept = tx
    .selectFrom("profiles")
    .select("browser")
    .where("phone_id", "=", row.phone_id)
    .where("browser", "!=", row.browser)
    .orderBy("used_at_ms", "desc")
    .limit(MAX_BROWSERS_PER_PHONE - 1);
  await tx
    .deleteFrom("profiles")
    .where("phone_id", "=", row.phone_id)
    .where("browser", "not in", othersKept)
    .execute();
  // Read in the transaction, so that a review cannot pass this row by.
  const { current } = await readProfileState(tx);
  await tx
    .insertInto("profiles")
    .values({ ...row, ...portraitColumns(keys, latest, current) })
    .execute();
}

/** One short statement. If the features have moved, the upkeep redraws the portraits later. */
export async function touchProfile(
  tx: Db,
  { phone_id, browser, ...values }: Place & Pick<Row, "sealed" | "used_at_ms">,
  moved: boolean,
): Promise<void> {
  await tx
    .updateTable("profiles")
    .set({ ...values, ...(moved && { edition: 0 }) })
    .where("phone_id", "=", phone_id)
    .where("browser", "=", browser)
    .execute();
}

/** For the customer's data export: one entry for each browser. */
export async function describeProfiles(store: Store, phoneId: string): Promise<object[]> {
  return (await loadProfiles(store, phoneId)).map(({ history }) =>
    history
      ? {
          latest: readable(history.latest),
          lastConfirmed: readable(history.confirmed),
          purchases: history.visits,
          timesChanged: readable(history.changes),
        }
      : { damaged: true },
  );
}
