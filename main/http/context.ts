import type { Context } from "../sessions/context.ts";
import { forgetEndedWindows } from "../sessions/failure-rate.ts";
import { Registry } from "../sessions/registry.ts";
import { recordAudit } from "../store/audit.ts";
import { lockDataFolder, prepareDataFolder } from "../store/data-folder.ts";
import { openStore, type Store } from "../store/open.ts";
import { findPlace } from "../store/place.ts";
import { isDatabaseLost } from "../store/postgres/lost.ts";
import { changeShop, readShop } from "../store/shop.ts";
import { inHomeShop } from "../store/shop-scope.ts";
import { StartupError } from "../store/startup-error.ts";
import type { Cleanup } from "./cleanup.ts";
import { logTo, standardErrorLogger, type VerifierLog } from "./log.ts";
import { Metrics } from "./operation/metrics.ts";
import { foldOutages } from "./operation/outage.ts";
import { repeat } from "./repeat.ts";
import type { VerifierOptions } from "./verifier.ts";

/** How late a screen may learn of a timeout. Requests check the time for themselves. */
const TICK_MS = 250;
const TIDY_MS = 60_000;

export interface VerifierContext extends Context {
  readonly log: VerifierLog;
  readonly metrics: Metrics;
}

/** Why an option does not go with the store, if one does not. */
function misfitOf(
  { trial, networkPort, proxy }: VerifierOptions,
  onSqlite: boolean,
): string | null {
  if (trial && !onSqlite)
    return "--trial needs SQLite. It keeps photos in one verifier's folder, where a customer's erasure at another would not reach them.";
  if (networkPort !== undefined && onSqlite && !proxy)
    return "--network-port needs --database or a proxy. A single shop opens its staff routes in the office, under Settings.";
  return null;
}

export async function openVerifierStore(
  options: VerifierOptions,
  cleanup: Cleanup,
): Promise<Store> {
  const { dataDir } = options;
  await prepareDataFolder(dataDir);
  const onSqlite = (await findPlace(dataDir, options)).database === null;
  const misfit = misfitOf(options, onSqlite);
  if (misfit) throw new StartupError("unusable-database", misfit);
  // Before anything else, so that on SQLite a second verifier leaves the first one's sessions alone.
  if (onSqlite) cleanup.defer(lockDataFolder(dataDir));
  const store = await openStore(dataDir, { ...options, unscoped: true });
  cleanup.defer(() => store.db.destroy());
  if (!onSqlite) await awaitMove(store);
  return store;
}

/** A shop that is being added looks empty, and its log would be signed afresh under the wrong keys. */
async function awaitMove(store: Store): Promise<void> {
  await inHomeShop(store, () => store.db.transaction().execute(async () => undefined));
  await store.formerKeys?.all();
}

export async function openContext(
  options: VerifierOptions,
  cleanup: Cleanup,
  opened?: Store,
): Promise<VerifierContext> {
  const { dataDir, enrolmentPhotos, now = Date.now } = options;
  const store = opened ?? (await openVerifierStore(options, cleanup));
  if (
    enrolmentPhotos !== undefined &&
    enrolmentPhotos !== (await readShop(store.db)).enrolmentPhotos
  ) {
    await store.db
      .transaction()
      .execute((tx) => changeShop(tx, { enrolmentPhotos }, "command-line", now()));
  }
  const analyst = options.analyst ?? (await (await import("../workers/pool.ts")).startAnalyst());
  if (!options.analyst) cleanup.defer(() => analyst.close());
  const outages = foldOutages(store, logTo(options.logger ?? standardErrorLogger()));
  cleanup.defer(outages.stop);
  const metrics = new Metrics();
  const log = metrics.tap(outages.log);
  if (!options.trial) return { store, analyst, trial: null, now, log, metrics, dataDir };
  const { maxBytes } = options.trial;
  const event = { type: "trial-started", maxBytes } as const;
  await recordAudit(store.db, { event, actor: "command-line", atMs: now() });
  const { TrialKeeper } = await import("../trial/keeper.ts");
  const trial = new TrialKeeper({ dataDir, maxBytes, store, now, log });
  cleanup.defer(() => trial.close());
  return { store, analyst, trial, now, log, metrics, dataDir };
}

export async function openRegistry(context: Context, cleanup: Cleanup): Promise<Registry> {
  const { store, now, log } = context;
  const registry = new Registry(context);
  cleanup.defer(await registry.changes.listen());
  await recordAudit(store.db, {
    event: { type: "verifier-started" },
    actor: "verifier",
    atMs: now(),
  });
  await registry.expireAll();
  cleanup.defer(async () => {
    await registry.expireAll();
    await registry.finishRefinements();
    await recordAudit(store.db, {
      event: { type: "verifier-stopped" },
      actor: "verifier",
      atMs: now(),
    }).catch((error: unknown) => {
      // A verifier can be stopped while PostgreSQL is away.
      if (!store.cluster || !isDatabaseLost(error)) throw error;
    });
  });
  cleanup.defer(repeat("timeouts", TICK_MS, log, () => registry.tick()));
  if (store.cluster)
    cleanup.defer(repeat("rate-limits", TIDY_MS, log, () => forgetEndedWindows(store)));
  return registry;
}
