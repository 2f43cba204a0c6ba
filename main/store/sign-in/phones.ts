import { randomUUID } from "node:crypto";
import type { SignInOverview } from "../../contract/sign-in-settings.ts";
import type { FingerprintBytes, FrameSize } from "../../prnu/types.ts";
import { appendAudit } from "../audit.ts";
import type { Actor } from "../events.ts";
import type { Store } from "../open.ts";
import type { Db } from "../schema.ts";
import { seal, unseal } from "../sealing.ts";
import { endSignIns } from "../staff-changes.ts";

export interface StaffPhone {
  readonly id: string;
  readonly email: string | null;
  readonly lookalikeIds: readonly string[];
  readonly enrolledAtMs: number;
}

/** Who enrols a phone of their own, as they stood when they gave their password for it. */
export interface EnrollingStaff {
  readonly id: string;
  readonly revision: number;
  /** Of the sign-in that asked for the enrolment, which alone outlasts it. */
  readonly signInHash: string;
}

export interface NewStaffPhone {
  readonly browserHash: string;
  readonly bytes: FingerprintBytes;
  readonly size: FrameSize;
  readonly lookalikeIds: readonly string[];
}

export function staffPlaceName(staffId: string, phoneId: string): string {
  return `staff ${staffId} phone ${phoneId}`;
}

export async function findStaffPhone(db: Db, staffId: string): Promise<StaffPhone | null> {
  const row = await db
    .selectFrom("staff_phones")
    .select(["id", "email", "lookalike_ids", "created_at_ms as enrolledAtMs"])
    .where("staff_id", "=", staffId)
    .executeTakeFirst();
  if (!row) return null;
  const { lookalike_ids, ...phone } = row;
  return { ...phone, lookalikeIds: JSON.parse(lookalike_ids) };
}

/** Null if the phone was enrolled with photos of another size. */
export async function loadStaffFingerprint(
  { db, keys }: Store,
  staffId: string,
  phoneId: string,
  { width, height }: FrameSize,
): Promise<FingerprintBytes | null> {
  const row = await db
    .selectFrom("staff_fingerprints")
    .select("sealed")
    .where("phone_id", "=", phoneId)
    .where("width", "=", width)
    .where("height", "=", height)
    .executeTakeFirst();
  return row ? unseal(keys.fingerprints, staffPlaceName(staffId, phoneId), row.sealed) : null;
}

/** With its recovery codes. */
async function dropPhone(tx: Db, staffId: string): Promise<void> {
  await tx.deleteFrom("staff_phones").where("staff_id", "=", staffId).execute();
  await tx.deleteFrom("recovery_codes").where("staff_id", "=", staffId).execute();
}

/** Seals the fingerprint. The result writes it, in place of any earlier phone. */
export async function prepareStaffPhone(
  { keys }: Store,
  staff: EnrollingStaff,
  { browserHash, bytes, size, lookalikeIds }: NewStaffPhone,
  nowMs: number,
): Promise<(tx: Db) => Promise<void>> {
  const id = randomUUID();
  const sealed = await seal(keys.fingerprints, staffPlaceName(staff.id, id), bytes);
  return async (tx) => {
    const email = (await findStaffPhone(tx, staff.id))?.email ?? null;
    // Whoever had phished the password before must not stay signed in.
    if ((await endSignIns(tx, staff.id, staff.signInHash)) !== staff.revision + 1)
      throw new Error("The member of staff was changed during the enrolment.");
    await dropPhone(tx, staff.id);
    await tx
      .insertInto("staff_phones")
      .values({
        id,
        staff_id: staff.id,
        browser_hash: browserHash,
        email,
        lookalike_ids: JSON.stringify(lookalikeIds),
        created_at_ms: nowMs,
      })
      .execute();
    await tx
      .insertInto("staff_fingerprints")
      .values({ phone_id: id, width: size.width, height: size.height, sealed })
      .execute();
  };
}

/** Ends their sign-ins but `keptHash`, since a thief of the phone may hold one. False without a phone. */
export function removeStaffPhone(
  db: Db,
  staffId: string,
  by: { readonly actor: Actor; readonly atMs: number; readonly keptHash?: string },
): Promise<boolean> {
  const { actor, atMs, keptHash } = by;
  return db.transaction().execute(async (tx) => {
    if (!(await findStaffPhone(tx, staffId))) return false;
    await dropPhone(tx, staffId);
    await endSignIns(tx, staffId, keptHash);
    await appendAudit(tx, { event: { type: "sign-in-phone-removed", staffId }, actor, atMs });
    return true;
  });
}

/** False without a phone. */
export function setSignInAddress(
  db: Db,
  staffId: string,
  email: string | null,
  atMs: number,
): Promise<boolean> {
  return db.transaction().execute(async (tx) => {
    if (!(await findStaffPhone(tx, staffId))) return false;
    await tx.updateTable("staff_phones").set({ email }).where("staff_id", "=", staffId).execute();
    const event = { type: "sign-in-address-changed", staffId } as const;
    await appendAudit(tx, { event, actor: `staff:${staffId}`, atMs });
    return true;
  });
}

export function listOfficeStaff(db: Db): Promise<SignInOverview["staff"]> {
  return db
    .selectFrom("staff")
    .leftJoin("staff_phones", "staff_phones.staff_id", "staff.id")
    .select(["staff.id", "name", "role", "staff_phones.created_at_ms as enrolledAtMs"])
    .where((where) =>
      where("staff_phones.id", "is not", null).or(
        where("role", "!=", "cashier").and("disabled_at_ms", "is", null),
      ),
    )
    .orderBy("name")
    .execute();
}

/** Whether the browser is bound to any phone, of staff or of a customer. */
export async function isEnrolledBrowser(db: Db, browserHash: string): Promise<boolean> {
  for (const table of ["staff_phones", "browsers"] as const) {
    const query = db.selectFrom(table).select("browser_hash");
    if (await query.where("browser_hash", "=", browserHash).limit(1).executeTakeFirst())
      return true;
  }
  return false;
}

export async function hasAnyPhone(db: Db, accountId: string): Promise<boolean> {
  const query = db.selectFrom("phones").select("id").where("account_id", "=", accountId);
  return (await query.limit(1).executeTakeFirst()) !== undefined;
}
