import { randomUUID } from "node:crypto";
import type { KeyEntry } from "../contract/team.ts";
import { appendAudit } from "./audit.ts";
import type { Actor } from "./events.ts";
import { hashToken, newToken } from "./hashing.ts";
import type { Db } from "./schema.ts";

/** Returns the key, which cannot be read again. Its prefix lets secret scanners spot a leak. */
export async function createApiKey(
  db: Db,
  name: string,
  nowMs: number,
  actor: Actor = "command-line",
): Promise<string> {
  const key = `gpk_${newToken()}`;
  const id = randomUUID();
  await db.transaction().execute(async (tx) => {
    await tx
      .insertInto("api_keys")
      .values({ id, name, token_hash: hashToken(key), created_at_ms: nowMs })
      .execute();
    const event = { type: "key-created", keyId: id, name } as const;
    await appendAudit(tx, { event, actor, atMs: nowMs });
  });
  return key;
}

export async function findApiKeyId(db: Db, key: string): Promise<string | null> {
  const row = await db
    .selectFrom("api_keys")
    .select("id")
    .where("token_hash", "=", hashToken(key))
    .where("revoked_at_ms", "is", null)
    .executeTakeFirst();
  return row?.id ?? null;
}

/** Newest first. */
export function listApiKeys(db: Db): Promise<KeyEntry[]> {
  return db
    .selectFrom("api_keys")
    .select(["id", "name", "created_at_ms as createdAtMs", "revoked_at_ms as revokedAtMs"])
    .orderBy("created_at_ms", "desc")
    .execute();
}

/** False if there is no such key. Revoking one again changes nothing. */
export function revokeApiKey(db: Db, id: string, actor: Actor, nowMs: number): Promise<boolean> {
  return db.transaction().execute(async (tx) => {
    const row = await tx
      .selectFrom("api_keys")
      .select("revoked_at_ms")
      .where("id", "=", id)
      .executeTakeFirst();
    if (row?.revoked_at_ms === null) {
      await tx.updateTable("api_keys").set({ revoked_at_ms: nowMs }).where("id", "=", id).execute();
      await appendAudit(tx, { event: { type: "key-revoked", keyId: id }, actor, atMs: nowMs });
    }
    return row !== undefined;
  });
}
