import type { Context } from "../sessions/context.ts";
import { forgetEndedWindows } from "../sessions/failure-rate.ts";
import { Registry } from "../sessions/registry.ts";
import { recordAudit } from "../store/audit.ts";
import { lockDataFolder, prepareDataFolder } from "../store/data-folder.ts";
import { openStore, type Store } from "../store/open.ts";
import { findPlace } from "../store/place.ts";
import { changeShop, readShop } from "../store/shop.ts";
import type { Cleanup } from "./cleanup.ts";
import { logTo, standardErrorLogger, type VerifierLog } from "./log.ts";
import { repeat } from "./repeat.ts";
import type { VerifierOptions } from "./verifier.ts";

/** How late a screen may learn of a timeout. Requests check the time for themselves. */
const TICK_MS = 250;
const TIDY_MS = 60_000;

export interface VerifierContext extends Context {
  readonly log: VerifierLog;
}

export async function openVerifierStore(
  options: VerifierOptions,
  cleanup: Cleanup,
): Promise<Store> {
  const { dataDir } = options;
  await prepareDataFolder(dataDir);
  // Before anything else, so that on SQLite a second verifier leaves the first one's sessions alone.
  if ((await findPlace(dataDir, options)).database === null) cleanup.defer(lockDataFolder(dataDir));
  const store = await openStore(dataDir, { ...options, unscoped: true });
  cleanup.defer(() => store.db.destroy());
  return store;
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
  const log = logTo(options.logger ?? standardErrorLogger());
  if (!options.trial) return { store, analyst, trial: null, now, log, dataDir };
  const { maxBytes } = options.trial;
  const event = { type: "trial-started", maxBytes } as const;
  await recordAudit(store.db, { event, actor: "command-line", atMs: now() });
  const { TrialKeeper } = await import("../trial/keeper.ts");
  const trial = new TrialKeeper({ dataDir, maxBytes, store, now, log });
  cleanup.defer(() => trial.close());
  return { store, analyst, trial, now, log, dataDir };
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
    });
  });
  cleanup.defer(repeat("timeouts", TICK_MS, log, () => registry.tick()));
  if (store.cluster)
    cleanup.defer(repeat("rate-limits", TIDY_MS, log, () => forgetEndedWindows(store)));
  return registry;
}
