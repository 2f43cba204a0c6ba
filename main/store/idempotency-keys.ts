import type { Db } from "./schema.ts";

/** Longer than a shift, so that a till which comes back the next morning still finds its sale. */
export const IDEMPOTENCY_MS: number = 24 * 60 * 60_000;
/** Each new key removes this many old ones at most, which keeps its transaction short. */
const SWEPT_PER_KEY = 16;

/** All that is kept of a key and of the request that came with it. */
export interface KeyDigest {
  readonly keyHash: string;
  readonly requestHash: string;
}

export async function findKeyUse(
  db: Db,
  keyHash: string,
  nowMs: number,
): Promise<{ readonly requestHash: string; readonly sessionId: string } | null> {
  const row = await db
    .selectFrom("idempotency_keys")
    .select(["request_hash as requestHash", "session_id as sessionId"])
    .where("key_hash", "=", keyHash)
    .where("expires_at_ms", ">", nowMs)
    .executeTakeFirst();
  return row ?? null;
}

/** In the transaction that adds the session. It fails if the key is still in use. */
export async function addKeyUse(
  tx: Db,
  { keyHash, requestHash }: KeyDigest,
  sessionId: string,
  nowMs: number,
): Promise<void> {
  const expired = tx
    .selectFrom("idempotency_keys")
    .select("key_hash")
    .where("expires_at_ms", "<=", nowMs);
  for (const keys of [expired.where("key_hash", "=", keyHash), expired.limit(SWEPT_PER_KEY)]) {
    await tx.deleteFrom("idempotency_keys").where("key_hash", "in", keys).execute();
  }
  await tx
    .insertInto("idempotency_keys")
    .values({
      key_hash: keyHash,
      request_hash: requestHash,
      session_id: sessionId,
      expires_at_ms: nowMs + IDEMPOTENCY_MS,
    })
    .execute();
}
