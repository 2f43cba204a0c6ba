import type { Context } from "../sessions/context.ts";
import type { Registry } from "../sessions/registry.ts";
import type { Db } from "../store/schema.ts";
import { findStaffPhone } from "../store/sign-in/phones.ts";
import { findSignInByHolder, forgetHolder, type SignInRecord } from "../store/sign-in/records.ts";
import { type CodeTry, spendCode } from "../store/sign-in/recovery-codes.ts";
import { readSignInSettings } from "../store/sign-in/settings.ts";
import { addSignIn, findStaffMember, type SignIn, type StaffMember } from "../store/staff.ts";
import { COLLECT_MS } from "./limits.ts";
import { step, stillStands } from "./step.ts";

/** Whoever has a phone needs it, at the till's page too: one sign-in serves both pages. */
export async function needsPhoto(
  db: Db,
  { id, role }: Pick<StaffMember, "id" | "role">,
): Promise<boolean> {
  if (await findStaffPhone(db, id)) return true;
  return role !== "cashier" && (await readSignInSettings(db)).required;
}

export function tryRecoveryCode(
  registry: Registry,
  id: string,
  codeTry: CodeTry,
): Promise<SignInRecord | null> {
  const { store, now } = registry.context;
  return step(
    registry,
    id,
    async (tx) => ({
      type: (await spendCode(tx, store.keys, codeTry, now())) ? "code-accepted" : "code-refused",
    }),
    `staff:${codeTry.staffId}`,
  );
}

/** Exchanges an approved sign-in's cookie for a signed-in one, once. Null in every other case. */
export function collect({ store, now }: Context, holder: string): Promise<SignIn | null> {
  return store.db.transaction().execute(async (tx) => {
    const record = await findSignInByHolder(tx, holder);
    if (record?.state !== "approved" || record.signer.place !== "office") return null;
    await forgetHolder(tx, record.id);
    if (now() >= (record.endedAtMs ?? 0) + COLLECT_MS || !(await stillStands(tx, record)))
      return null;
    const member = await findStaffMember(tx, record.signer.staffId);
    return member && addSignIn(tx, member, now(), record.reason === "photo" ? "photo" : "code");
  });
}
