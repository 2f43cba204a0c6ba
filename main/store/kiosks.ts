import { randomUUID } from "node:crypto";
import { appendAudit } from "./audit.ts";
import type { Actor } from "./events.ts";
import { hashToken, newToken } from "./hashing.ts";
import type { Db } from "./schema.ts";

export interface Kiosk {
  readonly id: string;
  readonly lane: string;
}

export interface Pairing {
  readonly lane: string;
  /** The token that this browser held before, which stops working. */
  readonly replaces: string | undefined;
  readonly actor: Actor;
}

/** Returns the new kiosk's token. */
export async function pairKiosk(db: Db, pairing: Pairing, nowMs: number): Promise<string> {
  const { lane, replaces, actor } = pairing;
  const token = newToken();
  const id = randomUUID();
  await db.transaction().execute(async (tx) => {
    if (replaces)
      await tx.deleteFrom("kiosks").where("token_hash", "=", hashToken(replaces)).execute();
    await tx
      .insertInto("kiosks")
      .values({ id, lane, token_hash: hashToken(token), created_at_ms: nowMs })
      .execute();
    await appendAudit(tx, {
      event: { type: "kiosk-paired", kioskId: id },
      actor,
      lane,
      atMs: nowMs,
    });
  });
  return token;
}

export async function findKiosk(db: Db, token: string): Promise<Kiosk | null> {
  const row = await db
    .selectFrom("kiosks")
    .select(["id", "lane"])
    .where("token_hash", "=", hashToken(token))
    .executeTakeFirst();
  return row ?? null;
}
