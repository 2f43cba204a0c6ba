import type { Registry } from "../../sessions/registry.ts";
import { KEEP_ENDED_MS } from "../../sign-in/limits.ts";
import { readSignIn } from "../../sign-in/step.ts";
import { findOverdueIds, forgetSignIns } from "../../store/sign-in/records.ts";
import { repeat } from "../repeat.ts";

/** Requests check the time for themselves. This logs the end of sign-ins that nobody asks about. */
const SWEEP_MS = 60_000;

/** The result stops it. */
export function startSignInUpkeep(registry: Registry): () => Promise<void> {
  const { store, now, log } = registry.context;
  return repeat("sign-in", SWEEP_MS, log, async () => {
    for (const id of await findOverdueIds(store.db, now())) await readSignIn(registry, id);
    await forgetSignIns(store.db, now() - KEEP_ENDED_MS);
  });
}
