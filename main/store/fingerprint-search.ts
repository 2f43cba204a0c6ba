import type { FrameSize } from "../prnu/types.ts";
import type { Db } from "./schema.ts";

export interface Search {
  /** Null for an account that does not exist yet. */
  readonly accountId: string | null;
  readonly browserHash: string;
  readonly size: FrameSize;
  readonly limit: number;
}

export interface OwnFingerprint {
  readonly id: string;
  /** Whether the browser is bound to this fingerprint's phone. */
  readonly browserKnown: boolean;
}

/** The account's fingerprints of one size: those of this browser's phone, then the last used. */
export async function findOwnFingerprints(db: Db, search: Search): Promise<OwnFingerprint[]> {
  const rows = await db
    .selectFrom("phones")
    .innerJoin("fingerprints", "fingerprints.phone_id", "phones.id")
    .leftJoin("browsers", (join) =>
      join.onRef("browsers.phone_id", "=", "phones.id").on("browser_hash", "=", search.browserHash),
    )
    .select(["fingerprints.id", "browser_hash"])
    .where("account_id", "=", search.accountId)
    .where("width", "=", search.size.width)
    .where("height", "=", search.size.height)
    .orderBy((where) => where("browser_hash", "is", null))
    .orderBy("fingerprints.used_at_ms", "desc")
    .limit(search.limit)
    .execute();
  return rows.map((row) => ({ id: row.id, browserKnown: row.browser_hash !== null }));
}

/**
 * The newest fingerprints of one size on other accounts. Phones bound to this browser are left
 * out: they are this same phone, which would look like its own lookalike.
 */
export async function findOtherFingerprintIds(db: Db, search: Search): Promise<string[]> {
  const samePhone = db
    .selectFrom("browsers")
    .select("phone_id")
    .where("browser_hash", "=", search.browserHash);
  const rows = await db
    .selectFrom("fingerprints")
    .innerJoin("phones", "phones.id", "fingerprints.phone_id")
    .select("fingerprints.id")
    .where("account_id", "is distinct from", search.accountId)
    .where("phones.id", "not in", samePhone)
    .where("width", "=", search.size.width)
    .where("height", "=", search.size.height)
    .orderBy("fingerprints.created_at_ms", "desc")
    .limit(search.limit)
    .execute();
  return rows.map((row) => row.id);
}

export async function findLookalikeIds(db: Db, id: string, limit: number): Promise<string[]> {
  const rows = await db
    .selectFrom("lookalikes")
    .innerJoin("fingerprints", "fingerprints.id", "lookalike_id")
    .select("lookalike_id")
    .where("fingerprint_id", "=", id)
    .orderBy("used_at_ms", "desc")
    .limit(limit)
    .execute();
  return rows.map((row) => row.lookalike_id);
}
