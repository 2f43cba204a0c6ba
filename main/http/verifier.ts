import { setMaxListeners } from "node:events";
import { join } from "node:path";
import type { Logger } from "pino";
import type { NetworkStatus } from "../contract/settings.ts";
import { type Machine, THIS_MACHINE } from "../network/machine.ts";
import { LOOPBACK } from "../network/ports.ts";
import type { ProxySettings } from "../network/proxy.ts";
import { DIST } from "../package-root.ts";
import { FailureRate } from "../sessions/failure-rate.ts";
import { phoneToken } from "../sessions/phone-token.ts";
import { Courier } from "../sign-in/courier.ts";
import type { Store } from "../store/open.ts";
import { findPlace, type StoreOptions } from "../store/place.ts";
import { inHomeShop } from "../store/shop-scope.ts";
import type { Analyst } from "../workers/analyst.ts";
import { startBackupSchedule } from "./backup-schedule.ts";
import { startChainUpkeep } from "./chain-upkeep.ts";
import { Cleanup } from "./cleanup.ts";
import { openContext, openRegistry, openVerifierStore } from "./context.ts";
import { type ReaderOptions, startReaders } from "./counter-readers.ts";
import { startCounterUpkeep } from "./counter-upkeep.ts";
import { startDigestUpkeep } from "./digest-upkeep.ts";
import { TRAFFIC_LIMITS, type TrafficLimits, WRONG_PASSWORDS_PER_SOURCE } from "./limits.ts";
import { listen, stopListening } from "./listener.ts";
import { kioskDisplays, NETWORK_CHECK_MS, startNetworkUpkeep } from "./network-upkeep.ts";
import { Drain, drainTerminal } from "./operation/drain.ts";
import { followTerminal, openMetrics } from "./operation/metrics-routes.ts";
import { startProfileUpkeep } from "./profile-upkeep.ts";
import { ShopNetwork } from "./shop-network.ts";
import { issueTerminalPass } from "./sign-in/terminal-pass.ts";
import { startSignInUpkeep } from "./sign-in/upkeep.ts";
import { createStaffListener } from "./staff-listener.ts";
import type { Terminal } from "./terminal.ts";
import { startTraceUpkeep } from "./trace-upkeep.ts";

export interface VerifierOptions extends StoreOptions {
  readonly dataDir: string;
  readonly port: number;
  readonly phonePort: number;
  /** Binds the phone listener and goes into its links, whatever the network setting says. */
  readonly phoneHost?: string | undefined;
  /** Opens the staff routes to the network over HTTPS, whatever the network setting says. */
  readonly networkPort?: number | undefined;
  readonly proxy?: ProxySettings | undefined;
  /** Serves readiness and metrics alone, at the address that a proxy would connect to. */
  readonly metricsPort?: number | undefined;
  /** Changes the shop's setting, for this run and later ones. */
  readonly enrolmentPhotos?: number | undefined;
  /** Keeps photos, for this run only. */
  readonly trial?: { readonly maxBytes: number } | undefined;
  /** One that is passed in stays the caller's to close. */
  readonly analyst?: Analyst;
  readonly readers?: ReaderOptions;
  readonly machine?: Machine;
  readonly networkCheckMs?: number;
  readonly now?: () => number;
  readonly logger?: Logger;
  readonly pagesDir?: string;
  readonly limits?: Partial<TrafficLimits>;
}

/** All but `staffUrl` follow the settings. */
export interface Verifier {
  /** Both are origins, without a slash at the end. */
  readonly staffUrl: string;
  readonly phoneUrl: string;
  readonly onPostgres: boolean;
  /** Null without `metricsPort`. */
  readonly metricsUrl: string | null;
  readonly network: NetworkStatus;
  /** The phone listener's certificate in PEM, for a client that is to trust it. */
  readonly certificate: string;
  /** For the shell alone. The browser that presents it signs in without a photo. */
  terminalPass(): string;
  /**
   * Comes before `close`, and ends once the work under way is done or has had its time. On SQLite it
   * does nothing, since the stop ends the open sessions anyway.
   */
  drain(noticeMs?: number): Promise<void>;
  close(): Promise<void>;
}

async function assemble(
  options: VerifierOptions,
  store: Store,
  cleanup: Cleanup,
): Promise<Verifier> {
  const { dataDir, port, phonePort, proxy = null, pagesDir = join(DIST, "pages") } = options;
  const context = await openContext(options, cleanup, store);
  const { log } = context;
  cleanup.defer(await startChainUpkeep(context, dataDir));
  const registry = await openRegistry(context, cleanup);
  cleanup.defer(startDigestUpkeep(context));
  cleanup.defer(startTraceUpkeep(context));
  if (store.cluster) cleanup.defer(startCounterUpkeep(context));
  const readers = await startReaders(registry, options.readers);
  cleanup.defer(() => readers.close());
  const network: ShopNetwork = await ShopNetwork.load({
    ...context,
    machine: options.machine ?? THIS_MACHINE,
    fixedHost: options.phoneHost ?? null,
    phonePort,
    networkPort: options.networkPort ?? null,
    proxy,
    terminal: () => terminal,
  });
  const courier = new Courier(registry, () => network.status.phone.url);
  cleanup.defer(() => courier.finish());
  cleanup.defer(startSignInUpkeep(registry));
  const stop = new AbortController();
  setMaxListeners(0, stop.signal);
  const { keysFile } = await findPlace(dataDir, options);
  let staffPort = port;
  const terminal: Terminal = {
    ...context,
    registry,
    readers,
    network,
    proxy,
    drain: new Drain(),
    courier,
    selfSigned() {
      // Phones see the proxy's certificate, which has to be one that they trust.
      if (proxy) return false;
      const { leaf } = network.certificates.servedTo(network.host);
      return leaf.issuer === leaf.subject;
    },
    networkStaffUrl: () => network.status.staff?.url ?? null,
    describeRun: async () => ({
      askedPorts: { staff: port, phone: phonePort },
      staffPort,
      network: network.status,
      displays: await kioskDisplays(terminal),
    }),
    limits: { ...TRAFFIC_LIMITS, ...options.limits },
    wrongPasswords: new FailureRate(WRONG_PASSWORDS_PER_SOURCE, { store, name: "passwords" }),
    polls: new Map(),
    pagesDir,
    keysFile,
    stopping: stop.signal,
    phoneUrl: (sessionId) => `${network.status.phone.url}/s/${phoneToken(store.keys, sessionId)}`,
  };

  followTerminal(terminal);
  if (!store.cluster) cleanup.defer(await startBackupSchedule(terminal));
  cleanup.defer(startProfileUpkeep(terminal));

  const staff = createStaffListener(terminal);
  cleanup.defer(async () => {
    terminal.drain.skip();
    stop.abort();
    await Promise.all([stopListening(staff), network.close()]);
  });
  // The phone's comes first, so that /healthz answers only when a session's link would work.
  await network.open();
  staffPort = await listen(staff, LOOPBACK, port, "--port");
  // The staff routes go onto the network last, so that no stored port can take that of a flag.
  await startNetworkUpkeep(terminal, log, cleanup, options.networkCheckMs ?? NETWORK_CHECK_MS);
  const metricsUrl = await openMetrics(terminal, options.metricsPort, cleanup);
  const staffUrl = `http://${LOOPBACK}:${staffPort}`;
  log({ type: "listening", staffUrl, phoneUrl: network.status.phone.url });

  return {
    staffUrl,
    onPostgres: store.cluster !== undefined,
    metricsUrl,
    get phoneUrl() {
      return network.status.phone.url;
    },
    get network() {
      return network.status;
    },
    get certificate() {
      const { identity, leaf } = network.certificates.servedTo(network.host);
      return "cert" in identity ? identity.cert : leaf.toString();
    },
    terminalPass: () => inHomeShop(store, () => issueTerminalPass(store.keys, context.now())),
    drain: (noticeMs = 0) => drainTerminal(terminal, log, noticeMs),
    close: () => inHomeShop(store, () => cleanup.run()),
  };
}

/** Resolves once the listeners can take a session. Rejects with a `StartupError` if they cannot. */
export async function startVerifier(options: VerifierOptions): Promise<Verifier> {
  const cleanup = new Cleanup();
  async function undo(error: unknown): Promise<never> {
    await cleanup.run();
    throw error;
  }
  const store = await openVerifierStore(options, cleanup).catch(undo);
  return inHomeShop(store, () => assemble(options, store, cleanup).catch(undo));
}
