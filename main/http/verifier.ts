import { setMaxListeners } from "node:events";
import { isIPv6 } from "node:net";
import { join } from "node:path";
import type { Logger } from "pino";
import { DIST } from "../package-root.ts";
import type { Context } from "../sessions/context.ts";
import { FailureRate } from "../sessions/failure-rate.ts";
import { phoneToken } from "../sessions/phone-token.ts";
import { Registry } from "../sessions/registry.ts";
import { recordAudit } from "../store/audit.ts";
import { lockDataFolder, prepareDataFolder } from "../store/data-folder.ts";
import { openStore } from "../store/open.ts";
import { changeShop, readShop } from "../store/shop.ts";
import type { Analyst } from "../workers/analyst.ts";
import { startBackupSchedule } from "./backup-schedule.ts";
import { DAY_MS, ensureCertificate } from "./certificate.ts";
import { startChainUpkeep } from "./chain-upkeep.ts";
import { Cleanup } from "./cleanup.ts";
import { type ReaderOptions, startReaders } from "./counter-readers.ts";
import { TRAFFIC_LIMITS, type TrafficLimits, WRONG_PASSWORDS_PER_SOURCE } from "./limits.ts";
import { listen, stopListening } from "./listener.ts";
import { logTo, standardErrorLogger } from "./log.ts";
import { createPhoneListener } from "./phone-listener.ts";
import { repeat } from "./repeat.ts";
import { createStaffListener } from "./staff-listener.ts";
import type { Terminal } from "./terminal.ts";

const STAFF_HOST = "127.0.0.1";
/** How late a screen may learn of a timeout. Requests check the time for themselves. */
const TICK_MS = 250;

export interface VerifierOptions {
  readonly dataDir: string;
  readonly port: number;
  readonly phonePort: number;
  readonly phoneHost: string;
  /** Changes the shop's setting, for this run and later ones. */
  readonly enrolmentPhotos?: number | undefined;
  /** Keeps photos, for this run only. */
  readonly trial?: { readonly maxBytes: number } | undefined;
  /** One that is passed in stays the caller's to close. */
  readonly analyst?: Analyst;
  readonly readers?: ReaderOptions;
  readonly now?: () => number;
  readonly logger?: Logger;
  readonly pagesDir?: string;
  readonly limits?: Partial<TrafficLimits>;
}

export interface Verifier {
  /** Both are origins, without a slash at the end. */
  readonly staffUrl: string;
  readonly phoneUrl: string;
  /** The phone listener's certificate in PEM, for a client that is to trust it. */
  readonly certificate: string;
  close(): Promise<void>;
}

async function openContext(options: VerifierOptions, cleanup: Cleanup): Promise<Context> {
  const { dataDir, enrolmentPhotos, now = Date.now } = options;
  await prepareDataFolder(dataDir);
  // Before anything else, so that a second verifier leaves the first one's sessions alone.
  cleanup.defer(lockDataFolder(dataDir));
  const store = await openStore(dataDir);
  cleanup.defer(() => store.db.destroy());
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
  if (!options.trial) return { store, analyst, trial: null, now, log };
  const { maxBytes } = options.trial;
  const event = { type: "trial-started", maxBytes } as const;
  await recordAudit(store.db, { event, actor: "command-line", atMs: now() });
  const { TrialKeeper } = await import("../trial/keeper.ts");
  const trial = new TrialKeeper({ dataDir, maxBytes, store, now, log });
  cleanup.defer(() => trial.close());
  return { store, analyst, trial, now, log };
}

async function openRegistry(context: Context, cleanup: Cleanup): Promise<Registry> {
  const { store, now, log } = context;
  const registry = new Registry(context);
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
  return registry;
}

/** Resolves once both listeners can take a session. Rejects with a `StartupError` if they cannot. */
export async function startVerifier(options: VerifierOptions): Promise<Verifier> {
  const { dataDir, phoneHost, pagesDir = join(DIST, "pages") } = options;
  const cleanup = new Cleanup();
  try {
    const context = await openContext(options, cleanup);
    const { store, now, log } = context;
    cleanup.defer(await startChainUpkeep(context, dataDir));
    const registry = await openRegistry(context, cleanup);
    const readers = await startReaders(context, registry.changes, options.readers);
    cleanup.defer(() => readers.close());
    const stop = new AbortController();
    setMaxListeners(0, stop.signal);
    let phoneUrl = "";
    const terminal: Terminal = {
      ...context,
      registry,
      dataDir,
      readers,
      selfSigned: () => true,
      networkStaffUrl: () => null,
      limits: { ...TRAFFIC_LIMITS, ...options.limits },
      wrongPasswords: new FailureRate(WRONG_PASSWORDS_PER_SOURCE),
      polls: new Map(),
      pagesDir,
      stopping: stop.signal,
      phoneUrl: (sessionId) => `${phoneUrl}/s/${phoneToken(store.keys, sessionId)}`,
    };

    cleanup.defer(await startBackupSchedule(terminal));

    const certificate = await ensureCertificate(dataDir, phoneHost, now(), log);
    const phone = createPhoneListener(terminal, certificate);
    const staff = createStaffListener(terminal);
    cleanup.defer(async () => {
      stop.abort();
      await Promise.all([stopListening(staff), stopListening(phone)]);
    });
    cleanup.defer(
      repeat("certificate", DAY_MS, log, async () => {
        phone.server.setSecureContext(await ensureCertificate(dataDir, phoneHost, now(), log));
      }),
    );

    // The phone's comes first, so that /healthz answers only when a session's link would work.
    const phonePort = await listen(phone, phoneHost, options.phonePort, "--phone-port");
    phoneUrl = `https://${isIPv6(phoneHost) ? `[${phoneHost}]` : phoneHost}:${phonePort}`;
    const staffUrl = `http://${STAFF_HOST}:${await listen(staff, STAFF_HOST, options.port, "--port")}`;
    log({ type: "listening", staffUrl, phoneUrl });

    return {
      staffUrl,
      phoneUrl,
      certificate: certificate.cert,
      close: () => cleanup.run(),
    };
  } catch (error) {
    await cleanup.run();
    throw error;
  }
}
