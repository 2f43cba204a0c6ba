import type { Credentials } from "../contract/terminal.ts";
import { type AuditEntry, recordAudit } from "../store/audit.ts";
import { checkCredentials } from "../store/credentials.ts";
import { shopKey } from "../store/shop-scope.ts";
import type { StaffMember } from "../store/staff.ts";
import { errorsOf, HttpError } from "./errors.ts";
import type { Terminal } from "./terminal.ts";

const refusal = errorsOf({ "wrong-password": [403, "Your current password is wrong."] });

function tooManyGuesses(retryAfterMs: number): HttpError {
  const minutes = Math.ceil(retryAfterMs / 60_000);
  const wait = minutes === 1 ? "a minute" : `${minutes} minutes`;
  const message = `There were too many wrong passwords. Try again in ${wait}.`;
  return new HttpError("too-many-guesses", { message, retryAfterMs });
}

/** Null if the name or the password is wrong. Each `source` waits only for its own mistakes. */
export async function tryPassword(
  { store, now, wrongPasswords }: Terminal,
  credentials: Credentials,
  source: string,
): Promise<StaffMember | null> {
  const waitMs = await wrongPasswords.count(shopKey(source));
  if (waitMs > 0) throw tooManyGuesses(waitMs);
  const check = await checkCredentials(store, credentials, source, now());
  if (check.outcome === "wrong") return null;
  await wrongPasswords.takeBack(shopKey(source));
  if (check.outcome === "wait") throw tooManyGuesses(check.waitMs);
  return check.member;
}

/** `asking` is the caller who passes the credentials on, and what for. */
export async function requireManager(
  terminal: Terminal,
  credentials: Credentials,
  asking: Omit<AuditEntry, "event" | "atMs">,
): Promise<StaffMember> {
  const member = await tryPassword(terminal, credentials, asking.actor);
  if (member?.role === "manager") return member;
  const event = { type: "manager-refused" } as const;
  await recordAudit(terminal.store.db, { ...asking, event, atMs: terminal.now() });
  throw new HttpError("not-a-manager");
}

/** Asks someone who is signed in for their password again. `type` is what a wrong one logs. */
export async function reconfirm(
  terminal: Terminal,
  { id, name }: StaffMember,
  password: string,
  type: "password-change-refused" | "sign-in-change-refused",
): Promise<void> {
  const actor = `staff:${id}` as const;
  if (await tryPassword(terminal, { name, password }, actor)) return;
  await recordAudit(terminal.store.db, { event: { type }, actor, atMs: terminal.now() });
  throw refusal("wrong-password");
}
