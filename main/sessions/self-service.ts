import { randomInt, randomUUID } from "node:crypto";
import { findAccount } from "../store/accounts.ts";
import type { Actor } from "../store/events.ts";
import { readSelfService } from "../store/self-service.ts";
import { readShop } from "../store/shop.ts";
import { shopKey } from "../store/shop-scope.ts";
import { cancel } from "./answers.ts";
import { MIN_SELF_SERVICE_PHOTOS } from "./limits.ts";
import { newSession, type SessionRecord } from "./record.ts";
import { ok, type Result, refuse } from "./refusal.ts";
import type { Registry } from "./registry.ts";
import { newScreening } from "./screening/progress.ts";
import { emptyWorkspace } from "./workspace.ts";

/** Digits only and no leading zero, so that it is easy to say, and survives a spreadsheet. */
function drawAccountNumber(): string {
  return String(randomInt(1e9, 1e10));
}

async function start(
  registry: Registry,
  lane: string,
  actor: Actor,
): Promise<Result<SessionRecord>> {
  const { store, now } = registry.context;
  const { enabled, controls } = await readSelfService(store.db);
  if (!enabled) return refuse("self-service-off");
  const shop = await readShop(store.db);
  const account = drawAccountNumber();
  const started = await registry.withAccount(account, async ({ open, add }) => {
    if (open.length > 0 || (await findAccount(store.db, account))) return null;
    if ((await registry.queue(lane)).length > 0) return refuse("lane-in-use");
    const session = newSession(
      {
        id: randomUUID(),
        kind: "enrol",
        account,
        accountId: null,
        amountMinor: null,
        currency: shop.currency,
        reference: null,
        lane,
        withinLimit: false,
        minPhotos: Math.max(shop.enrolmentPhotos, MIN_SELF_SERVICE_PHOTOS),
        screening: newScreening(controls),
        livenessRule: shop.livenessAtSelfService ? "always" : undefined,
      },
      now(),
    );
    await add({ session, workspace: emptyWorkspace() }, actor);
    return ok(session);
  });
  return started ?? start(registry, lane, actor);
}

/** The terminal picks the account's number, so that nobody can name an account that exists. */
export function startSelfService(
  registry: Registry,
  lane: string,
  actor: Actor,
): Promise<Result<SessionRecord>> {
  return registry.selfServiceTurns.run(shopKey(`lane:${lane}`), () => start(registry, lane, actor));
}

/** A passer-by's tap on the kiosk must not keep the till waiting. */
export async function yieldToTill(registry: Registry, lane: string, actor: Actor): Promise<void> {
  const { log } = registry.context;
  const failed = (error: unknown): void => log({ type: "task-failed", task: "screening", error });
  // The till's session has started, and must be reported whatever becomes of these.
  const queue = await Promise.resolve(registry.queue(lane)).catch(failed);
  for (const { id, screening, browserHash } of queue ?? []) {
    if (screening && browserHash === null)
      await cancel(registry, id, "cancelled-by-staff", actor).catch(failed);
  }
}
