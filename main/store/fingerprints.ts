import type { FingerprintBytes, FrameSize } from "../prnu/types.ts";
import { discard } from "../workers/garbage.ts";
import { Spares } from "../workers/spares.ts";
import { isPostgres } from "./dialect.ts";
import type { Keys } from "./keys.ts";
import type { Store } from "./open.ts";
import type { Db } from "./schema.ts";
import { seal, unseal } from "./sealing.ts";

/** Where a fingerprint belongs. Its encryption is bound to all of it. */
export interface FingerprintPlace {
  readonly id: string;
  readonly phoneId: string;
  readonly accountId: string;
}

export interface LoadedFingerprint extends FingerprintPlace {
  readonly revision: number;
  readonly bytes: FingerprintBytes;
}

export interface NewFingerprint extends FingerprintPlace {
  readonly size: FrameSize;
  readonly sealed: Buffer;
  readonly lookalikeIds: readonly string[];
}

/** Any fingerprint fits into this. */
const BUFFER_BYTES = 4_000_000;
/** Enough for two lanes at once, each with a lookalike. */
const spares = new Spares(4);

export function fingerprintPlaceName({ id, phoneId, accountId }: FingerprintPlace): string {
  return `account ${accountId} phone ${phoneId} fingerprint ${id}`;
}

/** Apart from the writing, so that no transaction stays open while it runs. */
export function sealFingerprint(
  keys: Keys,
  place: FingerprintPlace,
  bytes: FingerprintBytes,
): Promise<Buffer> {
  return seal(keys.fingerprints, fingerprintPlaceName(place), bytes);
}

export async function addFingerprint(
  tx: Db,
  fingerprint: NewFingerprint,
  nowMs: number,
): Promise<void> {
  const { id, phoneId, size, sealed, lookalikeIds } = fingerprint;
  const { width, height } = size;
  await tx
    .insertInto("fingerprints")
    .values({ id, phone_id: phoneId, width, height, created_at_ms: nowMs, used_at_ms: nowMs })
    .execute();
  await tx
    .insertInto("fingerprint_data")
    .values({ fingerprint_id: id, revision: 0, sealed })
    .execute();
  if (lookalikeIds.length === 0) return;
  // A lookalike's phone may have been revoked while this one was being enrolled.
  const remaining = await tx
    .selectFrom("fingerprints")
    .select("id")
    .where("id", "in", lookalikeIds)
    .$if(isPostgres(tx), (query) => query.forKeyShare().skipLocked())
    .execute();
  const links = remaining.flatMap(({ id: other }) => [
    { fingerprint_id: id, lookalike_id: other },
    { fingerprint_id: other, lookalike_id: id },
  ]);
  if (links.length > 0) await tx.insertInto("lookalikes").values(links).execute();
}

/** One at a time, so that the event loop gets a turn between reads of several megabytes. */
export async function loadFingerprints(
  store: Store,
  ids: readonly string[],
): Promise<LoadedFingerprint[]> {
  const loaded: LoadedFingerprint[] = [];
  for (const id of ids) {
    const { sealed, ...row } = await store.db
      .selectFrom("fingerprints")
      .innerJoin("fingerprint_data", "fingerprint_id", "fingerprints.id")
      .innerJoin("phones", "phones.id", "phone_id")
      .select([
        "fingerprints.id",
        "phone_id as phoneId",
        "account_id as accountId",
        "revision",
        "sealed",
      ])
      .where("fingerprints.id", "=", id)
      .executeTakeFirstOrThrow();
    const bytes = await unseal(
      store.keys.fingerprints,
      fingerprintPlaceName(row),
      sealed,
      (length) => spares.take(Math.max(length, BUFFER_BYTES)),
    );
    discard(sealed);
    loaded.push({ ...row, bytes });
  }
  return loaded;
}

/** Shared memory of a fingerprint's size for other work. It goes back by `releaseFingerprint`. */
export function borrowFingerprintBuffer(): SharedArrayBuffer {
  return spares.take(BUFFER_BYTES);
}

/** Wipes a loaded fingerprint, once and for good, so that its memory can serve the next. */
export function releaseFingerprint(bytes: FingerprintBytes): void {
  void spares.give(bytes);
}

/** False if the fingerprint has changed since it was loaded. */
export async function replaceFingerprint(
  tx: Db,
  loaded: LoadedFingerprint,
  sealed: Buffer,
): Promise<boolean> {
  const { numUpdatedRows } = await tx
    .updateTable("fingerprint_data")
    .set({ sealed, revision: loaded.revision + 1 })
    .where("fingerprint_id", "=", loaded.id)
    .where("revision", "=", loaded.revision)
    .executeTakeFirstOrThrow();
  return numUpdatedRows === 1n;
}

export async function markFingerprintUsed(tx: Db, id: string, nowMs: number): Promise<void> {
  await tx.updateTable("fingerprints").set({ used_at_ms: nowMs }).where("id", "=", id).execute();
}
