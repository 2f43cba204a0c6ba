import { createSecretKey } from "node:crypto";
import { DIGEST_VERSION, type Digest, PART_CELLS, RECORD_BYTES } from "../prnu/digest-format.ts";
import { isPostgres } from "./dialect.ts";
import type { FingerprintPlace } from "./fingerprints.ts";
import type { Keys } from "./keys.ts";
import type { Db } from "./schema.ts";
import { seal, unseal } from "./sealing.ts";

export type DigestPlace = Pick<FingerprintPlace, "id" | "phoneId">;

export function digestPlaceName({ id, phoneId }: DigestPlace, part: number): string {
  return `phone ${phoneId} fingerprint ${id} digest ${DIGEST_VERSION} part ${part}`;
}

export function sealDigest(keys: Keys, place: DigestPlace, digest: Digest): Promise<Buffer[]> {
  return Promise.all(
    digest.map((bytes, part) => seal(keys.fingerprints, digestPlaceName(place, part), bytes)),
  );
}

/** Null if the part is damaged. Its bytes are valid until the next call. */
export type PartOpener = (place: DigestPlace, sealed: Uint8Array) => Promise<Uint8Array | null>;

/** It opens each into the start of `buffer`, and touches no more of that than a part can fill. */
export function partOpener(keys: Keys, part: number, buffer: SharedArrayBuffer): PartOpener {
  // With a key in plain bytes, setting up each cipher takes longer than running it.
  const key = createSecretKey(keys.fingerprints);
  function allocate(length: number): SharedArrayBuffer {
    if (length > (PART_CELLS[part] as number) * RECORD_BYTES) throw new Error("It is too long.");
    return buffer;
  }
  return (place, sealed) =>
    unseal(key, digestPlaceName(place, part), sealed, allocate).catch(() => null);
}

export async function removeDigest(db: Db, id: string): Promise<void> {
  await db.deleteFrom("digests").where("fingerprint_id", "=", id).execute();
}

/** Replaces any earlier digest. A fingerprint that has gone meanwhile gets none. */
export async function putDigest(tx: Db, id: string, parts: readonly Buffer[]): Promise<void> {
  const owner = tx
    .selectFrom("fingerprints")
    .select("id")
    .where("id", "=", id)
    .$if(isPostgres(tx), (query) => query.forNoKeyUpdate());
  if (!(await owner.executeTakeFirst())) return;
  await removeDigest(tx, id);
  const row = { fingerprint_id: id, version: DIGEST_VERSION };
  await tx
    .insertInto("digests")
    .values(parts.map((sealed, part) => ({ ...row, part, sealed })))
    .execute();
}

/** One part of each digest that exists, by its fingerprint's id. */
export async function readSealedParts(
  db: Db,
  ids: readonly string[],
  part: number,
): Promise<Map<string, Buffer>> {
  const rows = await db
    .selectFrom("digests")
    .select(["fingerprint_id", "sealed"])
    .where("fingerprint_id", "in", ids)
    .where("version", "=", DIGEST_VERSION)
    .where("part", "=", part)
    .execute();
  return new Map(rows.map((row) => [row.fingerprint_id, row.sealed]));
}

/** It counts two indexes and joins nothing: a digest is written whole, and goes with its fingerprint. */
export async function countUndigested(db: Db): Promise<number> {
  const count = db.fn.countAll<number>().as("count");
  const all = await db.selectFrom("fingerprints").select(count).executeTakeFirstOrThrow();
  const digested = await db
    .selectFrom("digests")
    .select(count)
    .where("version", "=", DIGEST_VERSION)
    .where("part", "=", 0)
    .executeTakeFirstOrThrow();
  return Number(all.count) - Number(digested.count);
}

export interface DigestSurvey {
  /** Fingerprints without a whole digest of this version. */
  readonly missingIds: string[];
  /** Where to go on. After the last fingerprint it is "", the start. */
  readonly nextAfterId: string;
}

/** Looks at the next `limit` fingerprints, in the order of their ids. */
export async function surveyDigests(db: Db, afterId: string, limit: number): Promise<DigestSurvey> {
  const rows = await db
    .selectFrom("fingerprints")
    .select(({ selectFrom, fn }) => [
      "id",
      selectFrom("digests")
        .select(fn.countAll<number>().as("count"))
        .whereRef("fingerprint_id", "=", "fingerprints.id")
        .where("version", "=", DIGEST_VERSION)
        .as("parts"),
    ])
    .where("id", ">", afterId)
    .orderBy("id")
    .limit(limit)
    .execute();
  return {
    missingIds: rows.filter(({ parts }) => Number(parts) < PART_CELLS.length).map(({ id }) => id),
    nextAfterId: rows[limit - 1]?.id ?? "",
  };
}
