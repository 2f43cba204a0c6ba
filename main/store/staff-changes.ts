import { randomUUID } from "node:crypto";
import type { Updateable } from "kysely";
import type { NewStaff, StaffChange, StaffEntry } from "../contract/team.ts";
import { appendAudit } from "./audit.ts";
import { revokeLiveBypassCodes } from "./bypass-codes.ts";
import type { TeamEvent } from "./events/team.ts";
import type { Actor } from "./events.ts";
import { hashPassword } from "./hashing.ts";
import type { Db, Schema } from "./schema.ts";
import { isUnchanged, type StaffMember } from "./staff.ts";

export async function listStaff(db: Db): Promise<StaffEntry[]> {
  const rows = await db
    .selectFrom("staff")
    .select(["id", "name", "role", "created_at_ms as createdAtMs", "disabled_at_ms"])
    .orderBy("name")
    .execute();
  return rows.map(({ disabled_at_ms, ...row }) => ({ ...row, disabled: disabled_at_ms !== null }));
}

export async function addStaff(
  db: Db,
  { name, role, password }: NewStaff,
  actor: Actor,
  nowMs: number,
): Promise<StaffEntry | "name-taken"> {
  const passwordHash = await hashPassword(password);
  const id = randomUUID();
  return db.transaction().execute(async (tx) => {
    // Whoever reads the audit log would take "sam" and "Sam" for one person.
    const alike = (other: StaffEntry): boolean => other.name.toLowerCase() === name.toLowerCase();
    if ((await listStaff(tx)).some(alike)) return "name-taken";
    await tx
      .insertInto("staff")
      .values({ id, name, role, password_hash: passwordHash, created_at_ms: nowMs })
      .execute();
    await appendAudit(tx, {
      event: { type: "staff-added", staffId: id, role },
      actor,
      atMs: nowMs,
    });
    return { id, name, role, createdAtMs: nowMs, disabled: false };
  });
}

/**
 * Ends a person's sign-ins but `keptHash`, those that still wait, and the pairing codes that they
 * have issued. Gives their new revision.
 */
export async function endSignIns(tx: Db, id: string, keptHash = ""): Promise<number> {
  const { revision } = await tx
    .updateTable("staff")
    .set((row) => ({ revision: row("revision", "+", 1) }))
    .where("id", "=", id)
    .returning("revision")
    .executeTakeFirstOrThrow();
  await tx
    .deleteFrom("sign_ins")
    .where("staff_id", "=", id)
    .where("token_hash", "!=", keptHash)
    .execute();
  await tx.deleteFrom("pairing_codes").where("issued_by", "=", `staff:${id}`).execute();
  return revision;
}

/** Every change ends that person's sign-ins. */
async function revise(
  tx: Db,
  columns: Updateable<Schema["staff"]>,
  event: Extract<TeamEvent, { staffId: string }>,
  actor: Actor,
  nowMs: number,
): Promise<void> {
  await tx.updateTable("staff").set(columns).where("id", "=", event.staffId).execute();
  await endSignIns(tx, event.staffId);
  await appendAudit(tx, { event, actor, atMs: nowMs });
}

function manages({ role, disabled }: StaffEntry): boolean {
  return role === "manager" && !disabled;
}

export function changeStaff(
  db: Db,
  staffId: string,
  change: StaffChange,
  actor: Actor,
  nowMs: number,
): Promise<StaffEntry | "unknown-staff" | "last-manager"> {
  // The managers are counted in the transaction, so two of them cannot remove each other at once.
  return db.transaction().execute(async (tx) => {
    const staff = await listStaff(tx);
    const before = staff.find(({ id }) => id === staffId);
    if (!before) return "unknown-staff";
    const { role = before.role, disabled = before.disabled } = change;
    const after = { ...before, role, disabled };
    if (manages(before) && !manages(after)) {
      if (staff.filter(manages).length === 1) return "last-manager";
      // Each is a standing approval in their name, and they may still know its digits.
      await revokeLiveBypassCodes(tx, { actor, atMs: nowMs }, staffId);
    }
    if (role !== before.role)
      await revise(tx, { role }, { type: "staff-role-changed", staffId, role }, actor, nowMs);
    if (disabled !== before.disabled) {
      const event = { type: disabled ? "staff-disabled" : "staff-enabled", staffId } as const;
      await revise(tx, { disabled_at_ms: disabled ? nowMs : null }, event, actor, nowMs);
    }
    return after;
  });
}

/** False if there is no such person. */
export async function resetPassword(
  db: Db,
  staffId: string,
  password: string,
  actor: Actor,
  nowMs: number,
): Promise<boolean> {
  const columns = { password_hash: await hashPassword(password) };
  return db.transaction().execute(async (tx) => {
    if (!(await listStaff(tx)).some(({ id }) => id === staffId)) return false;
    await revise(tx, columns, { type: "password-reset", staffId }, actor, nowMs);
    return true;
  });
}

/** Null if someone else has changed them meanwhile, since that change must stand. */
export async function changeOwnPassword(
  db: Db,
  member: StaffMember,
  password: string,
  nowMs: number,
): Promise<StaffMember | null> {
  const columns = { password_hash: await hashPassword(password) };
  const event = { type: "password-changed", staffId: member.id } as const;
  return db.transaction().execute(async (tx) => {
    if (!(await isUnchanged(tx, member))) return null;
    await revise(tx, columns, event, `staff:${member.id}`, nowMs);
    return { ...member, revision: member.revision + 1 };
  });
}
