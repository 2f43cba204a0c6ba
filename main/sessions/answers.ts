import { isFinal } from "../contract/session.ts";
import { findAccount } from "../store/accounts.ts";
import type { Actor, SessionEvent } from "../store/events.ts";
import { hashPin } from "../store/hashing.ts";
import type { Context } from "./context.ts";
import { confirmNovelty } from "./newcomer.ts";
import { tryPin } from "./pin.ts";
import { type SessionRecord, stepUpOf } from "./record.ts";
import { ok, type Result, refuse } from "./refusal.ts";
import type { LockedSession, Registry } from "./registry.ts";

type Answered = Promise<Result<SessionRecord>>;
type CancelReason = Extract<SessionEvent, { type: "cancelled" }>["reason"];

/** The first browser owns the session, and may claim it again whenever its page reloads. */
export function claim(registry: Registry, id: string, browserHash: string): Answered {
  return registry.withLock(id, async ({ session, apply }) => {
    if (session.browserHash === browserHash) return ok(session);
    if (session.browserHash !== null) return refuse("already-claimed");
    return apply({ type: "claimed", browserHash }, "phone");
  });
}

/** A second tap, or one that comes too late, gets the session as it is. */
export function confirm(registry: Registry, id: string): Answered {
  return registry.withLock(id, async ({ session, apply }) =>
    session.state === "waiting" ? apply({ type: "confirmed" }, "phone") : ok(session),
  );
}

/** If the session has already ended, the result says how. That may be an approval. */
export function cancel(
  registry: Registry,
  id: string,
  reason: CancelReason,
  actor: Actor,
): Answered {
  return registry.withLock(id, async ({ session, apply }) =>
    isFinal(session.state) ? ok(session) : apply({ type: "cancelled", reason }, actor),
  );
}

async function choosePin(
  { store }: Context,
  { workspace, apply }: LockedSession,
  pin: string,
  actor: Actor,
): Answered {
  workspace.pinHash = await hashPin(store.keys.pinPepper, pin);
  // If the write fails, this PIN must not linger and later replace one chosen meanwhile.
  return apply({ type: "pin-chosen" }, actor).finally(() => {
    workspace.pinHash = null;
  });
}

/** One at a time in the shop, or in the whole chain, so that two kiosks cannot both find a phone new. */
function admitNewcomer(
  { context, selfServiceTurns }: Registry,
  locked: LockedSession,
  pin: string,
  actor: Actor,
): Answered {
  return selfServiceTurns.run("admission", async () => {
    const { refusal, ...found } = await confirmNovelty(context, locked.session, locked.workspace);
    if (!refusal) return choosePin(context, locked, pin, actor);
    return locked.apply({ type: "newcomer-refused", reason: refusal, ...found }, "verifier");
  });
}

function awaitsPin(session: SessionRecord): boolean {
  const awaited = stepUpOf(session);
  return awaited === "enter-pin" || awaited === "choose-pin";
}

function takePin(registry: Registry, id: string, pin: string, actor: Actor): Answered {
  const { context } = registry;
  return registry.withLock(id, async (locked) => {
    const { session, apply } = locked;
    if (!awaitsPin(session)) return refuse("wrong-state");
    await locked.recall();
    if (session.screening) return admitNewcomer(registry, locked, pin, actor);
    const account = await findAccount(context.store.db, session.account);
    if (stepUpOf(session) === "choose-pin") {
      if (account?.pinHash) return apply({ type: "pin-already-set" }, "verifier");
      return choosePin(context, locked, pin, actor);
    }
    if (!account?.pinHash) return refuse("unknown-account");
    return apply(await tryPin(context, session, { account, pin, actor }), actor);
  });
}

export async function enterPin(
  registry: Registry,
  id: string,
  pin: string,
  actor: Actor,
): Answered {
  const take = (): Answered => takePin(registry, id, pin, actor);
  if (!registry.context.store.cluster) return take();
  const session = await registry.find(id);
  if (session && !awaitsPin(session)) return refuse("wrong-state");
  // The analysis of a photo that was given up may still be at this verifier's workspace.
  return registry.photoTurns.runHere(id, take);
}

export function approveAsManager(
  registry: Registry,
  id: string,
  input: Extract<SessionEvent, { type: "manager-approved" | "manager-override" }>,
  managerId: string,
): Answered {
  return registry.withLock(id, ({ apply }) => apply(input, `staff:${managerId}`));
}
