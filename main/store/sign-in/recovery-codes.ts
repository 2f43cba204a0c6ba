import { createHmac, randomInt } from "node:crypto";
import { appendAudit } from "../audit.ts";
import type { Keys } from "../keys.ts";
import type { Store } from "../open.ts";
import type { Db } from "../schema.ts";
import { findStaffPhone } from "./phones.ts";

export const RECOVERY_CODES = 10;
/** Time to walk from the terminal to the office PC. */
export const TERMINAL_CODE_MS: number = 10 * 60_000;
/** Crockford's base 32, which leaves out the letters that look like digits. Sixteen hold 80 bits. */
const ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";

function drawCode(): string {
  const group = (): string =>
    Array.from({ length: 4 }, () => ALPHABET[randomInt(ALPHABET.length)]).join("");
  return Array.from({ length: 4 }, group).join("-");
}

/** Case, spaces, dashes and letters for digits make no difference. */
function hashCode(keys: Keys, staffId: string, typed: string): string {
  const plain = typed
    .normalize("NFKC")
    .toUpperCase()
    .replace(/[^0-9A-Z]/g, "")
    .replace(/O/g, "0")
    .replace(/[IL]/g, "1");
  return createHmac("sha256", keys.codes).update(`recovery ${staffId} ${plain}`).digest("hex");
}

/** `expiresAtMs` tells the two kinds apart. New ones replace the earlier ones of their kind. */
async function replaceCodes(
  tx: Db,
  staffId: string,
  hashes: readonly string[],
  expiresAtMs: number | null,
): Promise<void> {
  await tx
    .deleteFrom("recovery_codes")
    .where("staff_id", "=", staffId)
    .where("expires_at_ms", expiresAtMs === null ? "is" : "is not", null)
    .execute();
  const row = { staff_id: staffId, expires_at_ms: expiresAtMs };
  await tx
    .insertInto("recovery_codes")
    .values(hashes.map((code_hash) => ({ ...row, code_hash })))
    .execute();
}

/** Null without a phone. The codes cannot be read again. */
export function issueRecoveryCodes(
  { db, keys }: Store,
  staffId: string,
  atMs: number,
): Promise<{ codes: string[]; phoneId: string } | null> {
  const codes = Array.from({ length: RECOVERY_CODES }, drawCode);
  const hashes = codes.map((code) => hashCode(keys, staffId, code));
  return db.transaction().execute(async (tx) => {
    const phone = await findStaffPhone(tx, staffId);
    if (!phone) return null;
    await replaceCodes(tx, staffId, hashes, null);
    const event = { type: "recovery-codes-issued", staffId } as const;
    await appendAudit(tx, { event, actor: `staff:${staffId}`, atMs });
    return { codes, phoneId: phone.id };
  });
}

/** The command line's way back in: one code that any browser may use, for a few minutes. */
export async function issueTerminalCode(
  { db, keys }: Store,
  staffId: string,
  atMs: number,
): Promise<{ code: string; expiresAtMs: number }> {
  const [code, expiresAtMs] = [drawCode(), atMs + TERMINAL_CODE_MS];
  await db.transaction().execute(async (tx) => {
    await replaceCodes(tx, staffId, [hashCode(keys, staffId, code)], expiresAtMs);
    const event = { type: "sign-in-code-issued", staffId } as const;
    await appendAudit(tx, { event, actor: "command-line", atMs });
  });
  return { code, expiresAtMs };
}

export interface CodeTry {
  readonly staffId: string;
  readonly typed: string;
  /** A lasting code can be phished like a password, so it counts only in a browser that is theirs. */
  readonly browserTrusted: boolean;
}

/** Whether the code was right. It is then gone. */
export async function spendCode(
  tx: Db,
  keys: Keys,
  { staffId, typed, browserTrusted }: CodeTry,
  nowMs: number,
): Promise<boolean> {
  const { numDeletedRows } = await tx
    .deleteFrom("recovery_codes")
    .where("code_hash", "=", hashCode(keys, staffId, typed))
    .where((where) => {
      const fresh = where("expires_at_ms", ">", nowMs);
      return browserTrusted ? fresh.or("expires_at_ms", "is", null) : fresh;
    })
    .executeTakeFirstOrThrow();
  return numDeletedRows === 1n;
}

export async function countRecoveryCodes(db: Db, staffId: string): Promise<number> {
  const rows = await db
    .selectFrom("recovery_codes")
    .select("code_hash")
    .where("staff_id", "=", staffId)
    .where("expires_at_ms", "is", null)
    .execute();
  return rows.length;
}
