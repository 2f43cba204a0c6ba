import { isIP, isIPv6 } from "node:net";
import type { Problem } from "../contract/settings.ts";
import type { Machine } from "./machine.ts";

/** A resolver without a network waits for half a minute. A shop's router answers in milliseconds. */
const LOOK_UP_MS = 3_000;

export function httpsOrigin(host: string, port: number): string {
  return `https://${isIPv6(host) ? `[${host}]` : host}:${port}`;
}

/** The name or the bare address in an origin. */
export function hostOf(origin: string): string {
  return new URL(origin).hostname.replace(/^\[|\]$/g, "");
}

/** Empty if there are none, or if no answer comes in time. */
export async function addressesOf(machine: Machine, host: string): Promise<string[]> {
  if (isIP(host)) return [host];
  const late = Promise.withResolvers<string[]>();
  const timer = setTimeout(() => late.resolve([]), LOOK_UP_MS);
  const found = machine.lookUp(host).catch((): string[] => []);
  return Promise.race([found, late.promise]).finally(() => clearTimeout(timer));
}

/** Null if, as seen from this machine, `name` leads to `address`. */
export async function hostNameProblem(
  machine: Machine,
  name: string,
  address: string,
): Promise<Problem | null> {
  const found = await addressesOf(machine, name);
  if (found.includes(address)) return null;
  return {
    code: "host-name-unresolved",
    summary:
      found.length > 0
        ? `The name ${name} leads to ${found.join(", ")}, but this terminal is at ${address}.`
        : `The name ${name} was not found on this network.`,
    remedy: `Point the name at ${address} in the router or the domain's DNS, or change the host name in Settings.`,
  };
}
