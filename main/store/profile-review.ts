import { Census } from "../device-profile/census.ts";
import { differNotably, weigh } from "../device-profile/weights.ts";
import { appendAudit } from "./audit.ts";
import { lockChainWide } from "./chain-lock.ts";
import { isPostgres } from "./dialect.ts";
import type { Actor } from "./events.ts";
import type { Store } from "./open.ts";
import { readProfileState, writeProfileState } from "./profile-state.ts";
import { openHistory, portraitColumns } from "./profiles.ts";

/** Each slice takes a few milliseconds, and a till's query can run between any two. */
const READ_ROWS = 100;
const REDRAW_ROWS = 20;

/** False once every portrait is up to date. */
export function redrawSlice({ db, keys }: Store): Promise<boolean> {
  return db.transaction().execute(async (tx) => {
    await lockChainWide(tx, "profiles", "shared");
    const state = await readProfileState(tx);
    const { current } = state;
    const rows = await tx
      .selectFrom("profiles")
      .select(["phone_id", "browser", "sealed"])
      .where("edition", "<", current.number)
      // Twins lie side by side in every index, so this order writes the fewest pages.
      .orderBy("edition")
      .orderBy("long_term")
      .limit(REDRAW_ROWS)
      // A row that another shop is writing is left for the next round.
      .$if(isPostgres(tx), (query) => query.forNoKeyUpdate().skipLocked())
      .execute();
    for (const row of rows) {
      const history = await openHistory(keys, row);
      await tx
        .updateTable("profiles")
        .set(history ? portraitColumns(keys, history.latest, current) : { edition: current.number })
        .where("phone_id", "=", row.phone_id)
        .where("browser", "=", row.browser)
        .execute();
    }
    if (rows.length === REDRAW_ROWS) return true;
    if (state.previous) await writeProfileState(tx, { ...state, previous: null });
    return false;
  });
}

/** Also takes up a re-indexing that a stop or a crash cut short. */
export async function redrawPortraits(store: Store, stop: AbortSignal): Promise<void> {
  let more = true;
  while (more && !stop.aborted) more = await redrawSlice(store);
}

async function takeCensus({ db, keys }: Store, stop: AbortSignal): Promise<Census> {
  const census = new Census();
  let after = { phone_id: "", browser: "" };
  let counted = "";
  while (!stop.aborted) {
    const { phone_id, browser } = after;
    const rows = await db
      .selectFrom("profiles")
      .select(["phone_id", "browser", "sealed"])
      .where(({ eb, refTuple, tuple }) =>
        eb(refTuple("phone_id", "browser"), ">", tuple(phone_id, browser)),
      )
      .orderBy("phone_id")
      .orderBy("browser")
      .limit(READ_ROWS)
      .execute();
    for (const row of rows) {
      after = row;
      const history = await openHistory(keys, row);
      if (!history) continue;
      census.addVisits(history);
      // A phone with two browsers does not collide with itself.
      if (counted !== row.phone_id) census.addPhone(history.latest);
      counted = row.phone_id;
    }
    if (rows.length < READ_ROWS) break;
  }
  return census;
}

/**
 * Measures all profiles, and starts a new edition if the weights have moved. `redrawPortraits` then
 * re-indexes. Only one review may run at a time.
 */
export async function reviewProfiles(
  store: Store,
  { actor, atMs }: { actor: Actor; atMs: number },
  stop: AbortSignal,
): Promise<void> {
  // Look-ups know two editions, so there must be only one before another begins.
  await redrawPortraits(store, stop);
  const census = await takeCensus(store, stop);
  if (stop.aborted) return;
  const [measures, findings] = [census.measures(), census.findings(atMs)];
  const weights = weigh(measures, findings.common);
  await store.db.transaction().execute(async (tx) => {
    await lockChainWide(tx, "profiles");
    const { current } = await readProfileState(tx);
    const reweighted = differNotably(weights, current.weights);
    const editions = reweighted
      ? { current: { number: current.number + 1, weights }, previous: current }
      : { current, previous: null };
    await writeProfileState(tx, { ...editions, measures, findings });
    const event = { type: "profiles-reviewed", phones: findings.phones, reweighted } as const;
    await appendAudit(tx, { event, actor, atMs });
  });
}
