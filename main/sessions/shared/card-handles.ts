import { randomUUID } from "node:crypto";
import type { CardDigest } from "../../store/cards.ts";
import type { Db } from "../../store/schema.ts";
import { type CardHandles, HANDLE_MS } from "../card-handles.ts";

/** A handle holds at every verifier, in the shop that issued it. */
export class SharedCardHandles implements CardHandles {
  readonly #db: Db;

  constructor(db: Db) {
    this.#db = db;
  }

  async issue({ hash, lastFour }: CardDigest, nowMs: number): Promise<string> {
    const [handle, untilMs] = [randomUUID(), Math.floor(nowMs + HANDLE_MS)];
    await this.#db
      .insertInto("card_handles")
      .values({ handle, card_hash: hash, last_four: lastFour, until_ms: untilMs })
      .execute();
    return handle;
  }

  async find(handle: string, nowMs: number): Promise<CardDigest | null> {
    const row = await this.#db
      .selectFrom("card_handles")
      .select(["card_hash as hash", "last_four as lastFour"])
      .where("handle", "=", handle)
      .where("until_ms", ">", Math.floor(nowMs))
      .executeTakeFirst();
    return row ?? null;
  }

  async spend(handle: string): Promise<void> {
    await this.#db.deleteFrom("card_handles").where("handle", "=", handle).execute();
  }
}
