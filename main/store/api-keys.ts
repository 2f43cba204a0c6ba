import { randomUUID } from "node:crypto";
import { appendAudit } from "./audit.ts";
import { hashToken, newToken } from "./hashing.ts";
import type { Db } from "./schema.ts";

/** Returns the key, which cannot be read again. Its prefix lets secret scanners spot a leak. */
export async function createApiKey(db: Db, name: string, nowMs: number): Promise<string> {
  const key = `gpk_${newToken()}`;
  const id = randomUUID();
  await db.transaction().execute(async (tx) => {
    await tx
      .insertInto("api_keys")
      .values({ id, name, token_hash: hashToken(key), created_at_ms: nowMs })
      .execute();
    const event = { type: "key-created", keyId: id, name } as const;
    await appendAudit(tx, { event, actor: "command-line", atMs: nowMs });
  });
  return key;
}

export async function findApiKeyId(db: Db, key: string): Promise<string | null> {
  const row = await db
    .selectFrom("api_keys")
    .select("id")
    .where("token_hash", "=", hashToken(key))
    .executeTakeFirst();
  return row?.id ?? null;
}
