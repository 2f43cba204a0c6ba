import type { FastifyInstance } from "fastify";
import { Unlock, type Unlocked } from "../contract/terminal.ts";
import { findAccount } from "../store/accounts.ts";
import { unlockPin } from "../store/pin-lock.ts";
import { isElsewhere } from "../store/shop-customers.ts";
import { requireStaff } from "./access.ts";
import { HttpError, parse } from "./errors.ts";
import { requireManager } from "./passwords.ts";
import type { Terminal } from "./terminal.ts";

export function accountRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { store, now, registry } = terminal;

  // The account is in the body, since addresses end up in histories and logs.
  app.post("/api/v1/accounts/unlock", async (request): Promise<Unlocked> => {
    const actor = await requireStaff(terminal, request);
    const unlock = parse(Unlock, request.body);
    const account = await findAccount(store.db, unlock.account);
    if (!account)
      throw new HttpError("unknown-account", { message: "There is no such account. Check it." });
    if (await isElsewhere(store.db, account)) throw new HttpError("account-elsewhere");
    const manager = await requireManager(terminal, unlock.manager, {
      actor,
      accountId: account.id,
    });
    const change = { accountId: account.id, actor: `staff:${manager.id}`, atMs: now() } as const;
    const wasLocked = await store.db.transaction().execute((tx) => unlockPin(tx, change));
    await registry.rejections.clear(account.name);
    return { wasLocked };
  });
}
