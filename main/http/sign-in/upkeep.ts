import type { Registry } from "../../sessions/registry.ts";
import { KEEP_ENDED_MS } from "../../sign-in/limits.ts";
import { readSignIn } from "../../sign-in/step.ts";
import { findShopsToSweep } from "../../store/postgres/sign-in-shops.ts";
import { inShop } from "../../store/shop-scope.ts";
import { findOverdueIds, forgetSignIns } from "../../store/sign-in/records.ts";
import { repeat } from "../repeat.ts";

/** Requests check the time for themselves. This logs the end of sign-ins that nobody asks about. */
const SWEEP_MS = 60_000;

/** In every shop that has any to end or to forget. */
export async function sweepSignIns(registry: Registry): Promise<void> {
  const { store, now } = registry.context;
  async function sweep(): Promise<void> {
    for (const id of await findOverdueIds(store.db, now())) await readSignIn(registry, id);
    await forgetSignIns(store.db, now() - KEEP_ENDED_MS);
  }
  if (!store.cluster) return sweep();
  for (const shop of await findShopsToSweep(store.db, now(), now() - KEEP_ENDED_MS))
    await inShop(shop, sweep);
}

/** The result stops it. */
export function startSignInUpkeep(registry: Registry): () => Promise<void> {
  return repeat("sign-in", SWEEP_MS, registry.context.log, () => sweepSignIns(registry));
}
