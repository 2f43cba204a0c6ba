import { parseArgs } from "node:util";

/** Whether the shell runs a verifier, or only shows the pages of one that runs elsewhere. */
export type Mode =
  | { readonly type: "own-verifier"; readonly serveFlags: readonly string[] }
  | { readonly type: "windows-only"; readonly staffUrl: string }
  | { readonly type: "refused"; readonly message: string };

/** There while grainpass.service is enabled, so also at a boot at which the desktop comes up first. */
export const SERVICE_LINK = "/etc/systemd/system/multi-user.target.wants/grainpass.service";
const SERVICE_URL = "http://127.0.0.1:8470";

const SERVE_FLAGS = ["data", "port", "phone-port", "phone-host"];
const FLAGS = ["verifier", ...SERVE_FLAGS];
const LOOPBACK = ["127.0.0.1", "localhost"];

function refuse(message: string): Mode {
  return { type: "refused", message };
}

function windowsOnly(address: string): Mode {
  const url = URL.parse(address);
  if (url?.protocol === "https:" || (url?.protocol === "http:" && LOOPBACK.includes(url.hostname)))
    return { type: "windows-only", staffUrl: url.origin };
  return refuse(
    `--verifier must be an https:// address, or ${SERVICE_URL} on this machine, not "${address}".`,
  );
}

/** Reads the command line of a shell that was started directly. Other flags are Chromium's. */
export function chooseMode(args: readonly string[], serviceEnabled: boolean): Mode {
  const options = Object.fromEntries(FLAGS.map((name) => [name, { type: "string" as const }]));
  const { values } = parseArgs({ args: [...args], options, strict: false });
  const empty = FLAGS.find((name) => name in values && !/^[^-]/.test(textOf(values[name])));
  if (empty) return refuse(`--${empty} needs a value, as in --${empty}=VALUE.`);

  const serveFlags = SERVE_FLAGS.filter((name) => name in values).map(
    (name) => `--${name}=${values[name]}`,
  );
  if ("verifier" in values) {
    if (serveFlags.length === 0) return windowsOnly(textOf(values.verifier));
    return refuse(`With --verifier no verifier is started, so ${serveFlags[0]} has no use.`);
  }
  // A second verifier would show an empty shop, and keep the service from its ports.
  if (serviceEnabled && serveFlags.length === 0) return windowsOnly(SERVICE_URL);
  return { type: "own-verifier", serveFlags };
}

function textOf(value: unknown): string {
  return typeof value === "string" ? value : "";
}
