import type { SessionRecord } from "../sessions/record.ts";
import type { Registry } from "../sessions/registry.ts";
import type { AccountChange } from "../store/accounts.ts";
import { appendAudit } from "../store/audit.ts";
import { clearGuesses } from "../store/guesses.ts";
import { forgetWrongPins } from "../store/pin-lock.ts";
import type { Db } from "../store/schema.ts";
import { eraseAccountFiles } from "../trial/account-files.ts";
import { trialPath } from "../trial/folder.ts";
import { findKioskAttemptIds, findSessionIds, readSessions } from "./sessions.ts";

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

/**
 * The caller holds the account, and has ended its sessions. The account's row goes last, so that
 * an erasure that is cut short can be seen and repeated.
 */
export async function eraseCustomer(
  registry: Registry,
  dataDir: string,
  name: string,
  change: AccountChange,
): Promise<void> {
  const { store, trial } = registry.context;
  const { db } = store;
  const { accountId } = change;
  // The attempts come first, since the customer's own sessions lead to them until they are emptied.
  const sessionIds = [
    ...(await findKioskAttemptIds(db, accountId)),
    ...(await findSessionIds(db, accountId, name)),
  ];

  const folder = { path: trialPath(dataDir), key: store.keys.trial };
  const eraseFiles = (): Promise<number> => eraseAccountFiles(folder, accountId, sessionIds);
  const trialPhotos = await (trial ? trial.whileIdle(eraseFiles) : eraseFiles());

  const lanes = new Set<string>();
  for await (const sessions of readSessions(db, sessionIds)) {
    await db.transaction().execute(async (tx) => {
      for (const session of sessions) await scrubSession(tx, session);
    });
    for (const { lane } of sessions) lanes.add(lane);
  }

  await db.transaction().execute(async (tx) => {
    await forgetWrongPins(tx, accountId);
    await clearGuesses(tx, `bypass:${accountId}`);
    await tx.deleteFrom("accounts").where("id", "=", accountId).execute();
    const event = { type: "customer-erased", sessions: sessionIds.length, trialPhotos } as const;
    await appendAudit(tx, { ...change, event, atMs: registry.context.now() });
  });
  await registry.rejections.clear(name);
  // A till goes on showing its last session, with the name.
  for (const lane of lanes) await registry.lanes.changed(lane);
}
