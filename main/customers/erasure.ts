import type { Context } from "../sessions/context.ts";
import type { SessionRecord } from "../sessions/record.ts";
import type { Registry } from "../sessions/registry.ts";
import type { AccountChange } from "../store/accounts.ts";
import { appendAudit } from "../store/audit.ts";
import { lockChainWide } from "../store/chain-lock.ts";
import { clearGuesses } from "../store/guesses.ts";
import { forgetWrongPins } from "../store/pin-lock.ts";
import type { Db } from "../store/schema.ts";
import { eraseAccountFiles } from "../trial/account-files.ts";
import { trialPath } from "../trial/folder.ts";
import { type Footprint, findFootprints } from "./footprints.ts";
import { readSessions } from "./sessions.ts";

/** The row stays, since the audit pages and the detection of replays rest on it. */
async function scrubSession(tx: Db, session: SessionRecord): Promise<void> {
  const scrubbed: SessionRecord = {
    ...session,
    account: "",
    accountId: null,
    reference: null,
    receipt: null,
    browserHash: null,
  };
  await tx
    .updateTable("sessions")
    .set({ account_id: null, record: JSON.stringify(scrubbed) })
    .where("id", "=", session.id)
    .execute();
}

async function scrubSessions(registry: Registry, ids: readonly string[]): Promise<void> {
  const { db } = registry.context.store;
  const lanes = new Set<string>();
  for await (const sessions of readSessions(db, ids)) {
    await db.transaction().execute(async (tx) => {
      for (const session of sessions) await scrubSession(tx, session);
    });
    for (const { lane } of sessions) lanes.add(lane);
  }
  // A till goes on showing its last session, with the name.
  for (const lane of lanes) await registry.lanes.changed(lane);
}

function idsOf({ attemptIds, sessionIds }: Footprint): string[] {
  return [...attemptIds, ...sessionIds];
}

/** In a transaction of that shop alone, so that no two shops wait for each other. */
function leaveShop({ store, now }: Context, accountId: string, sessions: number): Promise<void> {
  return store.db.transaction().execute(async (tx) => {
    for (const table of ["bypass_codes", "photo_sign_ins", "shop_customers"] as const)
      await tx.deleteFrom(table).where("account_id", "=", accountId).execute();
    const event = { type: "customer-erased", sessions, trialPhotos: 0 } as const;
    // That shop's log knows none of this shop's staff.
    await appendAudit(tx, { event, accountId, actor: "verifier", atMs: now() });
  });
}

/**
 * In every shop. The caller holds the account, and has ended its sessions. The account's row goes
 * last, so that an erasure that is cut short can be seen and repeated.
 */
export async function eraseCustomer(
  registry: Registry,
  dataDir: string,
  name: string,
  change: AccountChange,
): Promise<void> {
  const { context } = registry;
  const { store, trial } = context;
  const { accountId } = change;
  const { here, elsewhere } = await findFootprints(store, accountId, name);
  const all = [here, ...elsewhere];
  const folder = { path: trialPath(dataDir), key: store.keys.trial };
  const eraseFiles = (): Promise<number> =>
    eraseAccountFiles(folder, accountId, all.flatMap(idsOf));
  const trialPhotos = await (trial ? trial.whileIdle(eraseFiles) : eraseFiles());

  // The attempts come first, since the customer's own sessions lead to them until they are emptied.
  for (const { visit, attemptIds } of all) await visit(() => scrubSessions(registry, attemptIds));
  for (const shop of elsewhere) {
    await shop.visit(() => scrubSessions(registry, shop.sessionIds));
    await shop.visit(() => leaveShop(context, accountId, idsOf(shop).length));
  }
  await scrubSessions(registry, here.sessionIds);
  await store.db.transaction().execute(async (tx) => {
    await lockChainWide(tx, "removals");
    await forgetWrongPins(tx, accountId);
    await clearGuesses(tx, `bypass:${accountId}`);
    await tx.deleteFrom("accounts").where("id", "=", accountId).execute();
    const event = { type: "customer-erased", sessions: idsOf(here).length, trialPhotos } as const;
    await appendAudit(tx, { ...change, event, atMs: context.now() });
  });
  await registry.rejections.clear(name);
}
