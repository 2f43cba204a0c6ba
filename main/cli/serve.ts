import { isIP } from "node:net";
import { resolve } from "node:path";
import type { Command } from "commander";
import { httpsOrigin } from "../network/host-name.ts";
import { DEFAULT_PORTS } from "../network/ports.ts";
import { MAX_ENROLMENT_PHOTOS } from "../sessions/limits.ts";
import { MAX_TRIAL_BYTES } from "../trial/limits.ts";
import { tuneHeaps } from "../workers/garbage.ts";
import { addStoreOptions, asUsageError, type StoreFlags, storeOptionsOf } from "./data-option.ts";
import { addProxyOptions, type ProxyFlags, proxySettingsOf } from "./proxy-options.ts";
import { UsageError } from "./usage-error.ts";

interface ServeOptions extends StoreFlags, ProxyFlags {
  readonly port: string;
  readonly phonePort: string;
  readonly networkPort?: string;
  readonly metricsPort?: string;
  readonly drainNotice?: string;
  readonly enrolmentPhotos?: string;
  readonly trial?: boolean;
}

const MAX_PORT = 65_535;
/** With the drain between them, these two fit the minute that the system service has to stop. */
const [MAX_NOTICE_SECONDS, STOP_MS] = [20, 10_000];
const HOST_NAME = /^[a-z\d]([a-z\d.-]{0,251}[a-z\d])?$/i;

function wholeNumber(option: string, text: string, min: number, max: number): number {
  if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
  throw new UsageError(`${option} must be a whole number from ${min} to ${max}, not "${text}".`);
}

function optionalPort(option: string, text: string | undefined): number | undefined {
  return text === undefined ? undefined : wholeNumber(option, text, 0, MAX_PORT);
}

function checkPhoneHost(given: string | undefined): string | undefined {
  if (given === undefined) return undefined;
  const everyInterface = given === "0.0.0.0" || given === "::";
  const wellFormed = (isIP(given) || HOST_NAME.test(given)) && URL.canParse(httpsOrigin(given, 1));
  if (wellFormed && !everyInterface) return given;
  throw new UsageError(
    `--phone-host goes into the phones' links, so it must be one name or address of this machine, not "${given}".`,
  );
}

/** Resolves on SIGTERM or SIGINT, or when the process that started this one has gone. */
function stopRequested(): Promise<"signal" | "parent"> {
  return new Promise((stop) => {
    // These stay on, since Ctrl-C reaches both this process and a parent that passes it on.
    process.on("SIGTERM", () => stop("signal"));
    process.on("SIGINT", () => stop("signal"));
    if (!process.send) return;
    if (!process.connected) stop("parent");
    process.once("disconnect", () => stop("parent"));
    process.channel?.unref();
  });
}

/** All that was acknowledged is in the database, and other verifiers take up the rest. */
function giveUp(): never {
  process.stderr.write("The verifier did not stop in time, perhaps for want of its database.\n");
  process.exit(1);
}

async function serve(options: ServeOptions): Promise<void> {
  const { enrolmentPhotos: photos } = options;
  const settings = {
    ...storeOptionsOf(options),
    dataDir: resolve(options.data),
    port: wholeNumber("--port", options.port, 0, MAX_PORT),
    phonePort: wholeNumber("--phone-port", options.phonePort, 0, MAX_PORT),
    enrolmentPhotos:
      photos === undefined
        ? undefined
        : wholeNumber("--enrolment-photos", photos, 1, MAX_ENROLMENT_PHOTOS),
    trial: options.trial ? { maxBytes: MAX_TRIAL_BYTES } : undefined,
    phoneHost: checkPhoneHost(options.phoneHost),
    networkPort: optionalPort("--network-port", options.networkPort),
    metricsPort: optionalPort("--metrics-port", options.metricsPort),
    proxy: proxySettingsOf(options),
  };
  const notice = wholeNumber("--drain-notice", options.drainNotice ?? "0", 0, MAX_NOTICE_SECONDS);
  const stopped = stopRequested();
  // The pipes close with the parent, and that must not cut the clean stop short.
  process.stdout.on("error", () => undefined);
  tuneHeaps();
  const { startVerifier } = await import("../http/verifier.ts");
  const verifier = await startVerifier(settings).catch(asUsageError);
  const { staffUrl, phoneUrl, metricsUrl, network, close } = verifier;
  const chain = verifier.onPostgres
    ? await (await import("./chain-notice.ts")).describeChain(settings.dataDir, settings)
    : null;
  if (chain?.warning) process.stderr.write(`${chain.warning}\n`);
  for (const { summary, remedy } of network.problems)
    process.stderr.write(`${summary} ${remedy}\n`);
  process.stdout.write(
    `Cashier: ${staffUrl}/cashier/\nKiosk:   ${staffUrl}/kiosk/\nOffice:  ${staffUrl}/office/\n` +
      (network.staff ? `Network: ${network.staff.url}\n` : "") +
      (metricsUrl ? `Metrics: ${metricsUrl}/metrics\n` : "") +
      `Phones:  ${phoneUrl}\nData:    ${settings.dataDir}\n` +
      (chain ? `Chain:   ${chain.where}\n` : ""),
  );
  if (settings.trial) {
    process.stdout.write(
      `Trial:   ON. Customers' photos are kept, encrypted, up to ${MAX_TRIAL_BYTES / 1e9} GB. ` +
        "Delete them with: grainpass trial clear\n",
    );
  }
  const ready = { type: "ready", staffUrl, phoneUrl, terminalPass: verifier.terminalPass() };
  if (process.connected) process.send?.(ready, () => undefined);
  // A shell that has closed its windows wants a quick stop.
  if ((await stopped) === "signal") await verifier.drain(notice * 1000);
  if (verifier.onPostgres) setTimeout(giveUp, STOP_MS).unref();
  await close();
}

export function registerServe(program: Command): void {
  const serveCommand = addStoreOptions(program.command("serve"))
    .description("run the verifier alone, without any window")
    .option(
      "--port <n>",
      "the staff listener's port on 127.0.0.1; 0 picks a free one",
      `${DEFAULT_PORTS.staff}`,
    )
    .option(
      "--phone-port <n>",
      "the phone listener's port; 0 picks a free one",
      `${DEFAULT_PORTS.phone}`,
    )
    .option(
      "--phone-host <host>",
      "where phones reach this machine (default: as the office's settings say, at first its LAN address)",
    )
    .option(
      "--enrolment-photos <n>",
      "from now on, the fewest photos that enrol a phone (at first 3)",
    )
    .option("--trial", "for this run, keep customers' photos for `trial report`, and tell them so")
    .option(
      "--network-port <n>",
      `serve the staff routes to other machines at this port, over HTTPS (behind a proxy: ${DEFAULT_PORTS.network})`,
    );
  addProxyOptions(serveCommand)
    .option("--metrics-port <n>", "also serve /metrics and /readyz at this port of --listen")
    .option(
      "--drain-notice <seconds>",
      "on PostgreSQL, after SIGTERM, fail /readyz for so long before taking no more connections",
    )
    .action(serve);
}
