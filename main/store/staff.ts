import { randomUUID } from "node:crypto";
import type { FirstRun, StaffRole } from "../contract/terminal.ts";
import { appendAudit } from "./audit.ts";
import type { SecondFactor } from "./events/team.ts";
import type { Actor } from "./events.ts";
import { hashPassword, hashToken, newToken } from "./hashing.ts";
import type { Db } from "./schema.ts";
import { changeShop, defaultLimitMinor } from "./shop.ts";

/** A long shift. */
export const SIGN_IN_MS: number = 16 * 60 * 60 * 1000;

export interface StaffMember {
  readonly id: string;
  readonly name: string;
  readonly role: StaffRole;
  /** Tells whether the role, the password or the standing has changed since this was read. */
  readonly revision: number;
}

export interface SignIn {
  readonly member: StaffMember;
  readonly token: string;
}

/** A disabled one counts, so that nothing opens the first run again. */
export async function hasManager(db: Db): Promise<boolean> {
  const row = await db
    .selectFrom("staff")
    .select("id")
    .where("role", "=", "manager")
    .executeTakeFirst();
  return row !== undefined;
}

export async function addSignIn(
  tx: Db,
  member: StaffMember,
  nowMs: number,
  by?: SecondFactor,
): Promise<SignIn> {
  const token = newToken();
  await tx.deleteFrom("sign_ins").where("expires_at_ms", "<=", nowMs).execute();
  await tx
    .insertInto("sign_ins")
    .values({
      token_hash: hashToken(token),
      staff_id: member.id,
      expires_at_ms: nowMs + SIGN_IN_MS,
    })
    .execute();
  const event = { type: "signed-in", ...(by && { by }) } as const;
  await appendAudit(tx, { event, actor: `staff:${member.id}`, atMs: nowMs });
  return { member, token };
}

/** Names the shop and adds its first manager, who is the actor unless one is given. Null if there is one. */
export async function setUpShop(
  tx: Db,
  run: FirstRun,
  passwordHash: string,
  nowMs: number,
  by?: Actor,
): Promise<StaffMember | null> {
  if (await hasManager(tx)) return null;
  const member: StaffMember = {
    id: randomUUID(),
    name: run.manager.name,
    role: "manager",
    revision: 0,
  };
  const actor = by ?? `staff:${member.id}`;
  await tx
    .insertInto("staff")
    .values({ ...member, password_hash: passwordHash, created_at_ms: nowMs })
    .execute();
  const event = { type: "staff-added", staffId: member.id, role: member.role } as const;
  await appendAudit(tx, { event, actor, atMs: nowMs });
  const { shopName: name, currency, locale } = run;
  const limitMinor = defaultLimitMinor(currency);
  await changeShop(tx, { name, currency, locale, limitMinor, setUp: true }, actor, nowMs);
  return member;
}

/** Names the shop and signs its first manager in. Null if there already is one. */
export async function completeFirstRun(
  db: Db,
  run: FirstRun,
  nowMs: number,
): Promise<SignIn | null> {
  const passwordHash = await hashPassword(run.manager.password);
  return db.transaction().execute(async (tx) => {
    const member = await setUpShop(tx, run, passwordHash, nowMs);
    return member && addSignIn(tx, member, nowMs);
  });
}

export async function findStaffMember(db: Db, id: string): Promise<StaffMember | null> {
  const row = await db
    .selectFrom("staff")
    .select(["id", "name", "role", "revision"])
    .where("id", "=", id)
    .executeTakeFirst();
  return row ?? null;
}

export async function isUnchanged(
  db: Db,
  { id, revision }: Pick<StaffMember, "id" | "revision">,
): Promise<boolean> {
  return (await findStaffMember(db, id))?.revision === revision;
}

/** Null if they were changed after their password was checked: that change ends this sign-in too. */
export function signIn(
  db: Db,
  member: StaffMember,
  nowMs: number,
  by?: SecondFactor,
): Promise<SignIn | null> {
  return db
    .transaction()
    .execute(async (tx) =>
      (await isUnchanged(tx, member)) ? addSignIn(tx, member, nowMs, by) : null,
    );
}

export async function findSignedIn(
  db: Db,
  token: string,
  nowMs: number,
): Promise<StaffMember | null> {
  const row = await db
    .selectFrom("sign_ins")
    .innerJoin("staff", "staff.id", "sign_ins.staff_id")
    .select(["staff.id", "staff.name", "staff.role", "staff.revision"])
    .where("token_hash", "=", hashToken(token))
    .where("expires_at_ms", ">", nowMs)
    .where("disabled_at_ms", "is", null)
    .executeTakeFirst();
  return row ?? null;
}

export async function signOut(db: Db, token: string, nowMs: number): Promise<void> {
  await db.transaction().execute(async (tx) => {
    const row = await tx
      .deleteFrom("sign_ins")
      .where("token_hash", "=", hashToken(token))
      .returning("staff_id")
      .executeTakeFirst();
    if (!row) return;
    await appendAudit(tx, {
      event: { type: "signed-out" },
      actor: `staff:${row.staff_id}`,
      atMs: nowMs,
    });
  });
}
