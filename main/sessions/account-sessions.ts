import type { Actor } from "../store/events.ts";
import type { Registry } from "./registry.ts";

/**
 * Cancels the account's open sessions, and runs `task` while no session can start, change or be
 * refined on it. `task` must not call the registry about this account: it would wait for itself.
 */
export function cancelSessionsOf<T>(
  registry: Registry,
  accountName: string,
  actor: Actor,
  task: () => Promise<T>,
): Promise<T> {
  return registry.withAccount(accountName, async ({ open }) => {
    for (const { apply } of open) {
      await apply({ type: "cancelled", reason: "cancelled-by-staff" }, actor);
    }
    await registry.finishRefinements(accountName);
    return task();
  });
}
