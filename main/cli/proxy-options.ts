import { isIP } from "node:net";
import type { Command } from "commander";
import { LOOPBACK } from "../network/ports.ts";
import { type ProxySettings, withPrefix } from "../network/proxy.ts";
import { parseSubnet } from "../screening/location/subnet.ts";
import { UsageError } from "./usage-error.ts";

export interface ProxyFlags {
  readonly trustedProxy?: string;
  readonly publicUrl?: string;
  readonly phoneUrl?: string;
  readonly listen?: string;
  readonly phoneHost?: string;
}

export function addProxyOptions(command: Command): Command {
  return command
    .option(
      "--trusted-proxy <addresses>",
      "believe the forwarded headers of these addresses or subnets, separated by commas",
      (more: string, earlier?: string) => (earlier === undefined ? more : `${earlier},${more}`),
    )
    .option("--public-url <url>", "where tills, kiosks and the office reach the proxy")
    .option("--phone-url <url>", "where phones reach the proxy")
    .option(
      "--listen <address>",
      `the address of this machine that the proxy connects to (default: ${LOOPBACK})`,
    );
}

function subnetOf(given: string): string {
  const subnet = parseSubnet(withPrefix(given.trim()));
  if (subnet) return subnet;
  throw new UsageError(
    `--trusted-proxy takes addresses such as 10.0.0.2 and subnets such as 10.0.0.0/28, but neither a name nor the whole world. "${given}" is not one.`,
  );
}

function originOf(option: string, given: string): string {
  const url = URL.parse(given);
  if (url?.protocol === "https:" && url.href === `${url.origin}/`) return url.origin;
  // It is not repeated, since it may hold a password.
  throw new UsageError(
    `${option} must have the form https://HOST or https://HOST:PORT, without a user or a path.`,
  );
}

export function proxySettingsOf(flags: ProxyFlags): ProxySettings | undefined {
  const { trustedProxy, publicUrl, phoneUrl, listen = LOOPBACK } = flags;
  if ([trustedProxy, publicUrl, phoneUrl, flags.listen].every((flag) => flag === undefined))
    return undefined;
  if (trustedProxy === undefined || publicUrl === undefined || phoneUrl === undefined) {
    throw new UsageError(
      "Behind a proxy, give all three of --trusted-proxy, --public-url and --phone-url.",
    );
  }
  if (flags.phoneHost !== undefined)
    throw new UsageError(
      "Behind a proxy, --listen and --phone-url take the place of --phone-host.",
    );
  if (!isIP(listen))
    throw new UsageError(`--listen must be an IP address of this machine, not "${listen}".`);
  const settings = {
    trusted: trustedProxy.split(",").map(subnetOf),
    publicUrl: originOf("--public-url", publicUrl),
    phoneUrl: originOf("--phone-url", phoneUrl),
    listen,
  };
  if (settings.publicUrl !== settings.phoneUrl) return settings;
  throw new UsageError(
    "--public-url and --phone-url must differ in host or port: phones never get the staff routes.",
  );
}
