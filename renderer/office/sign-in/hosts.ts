import { isOneOf, normaliseHost } from "../../../main/contract/host-name.ts";

export interface TypedHosts {
  readonly hosts: readonly string[];
  /** What is wrong with the first line that holds no address. */
  readonly mistake: string | null;
}

/** One to a line. A pasted link counts as its host. */
export function readHosts(text: string): TypedHosts {
  const lines = text.split(/[\r\n]+/).filter((line) => line.trim() !== "");
  // Two links on one line would pass as the first, with the second for its path.
  const read = lines.map((line) => (/\S\s+\S/.test(line) ? null : normaliseHost(line)));
  const wrong = lines[read.indexOf(null)]?.trim().slice(0, 60);
  return {
    hosts: [...new Set(read.filter((host) => host !== null))],
    mistake: wrong
      ? `“${wrong}” is not an address. Put one on each line, such as office.shop.example.`
      : null,
  };
}

function isLeased(host: string): boolean {
  return /^\d+(\.\d+){3}$/.test(host) && !host.startsWith("127.");
}

/** How the office's hosts could keep people out. `pageHost` is where this page is open. */
export function hostWarnings(hosts: readonly string[], pageHost: string): string[] {
  if (hosts.length === 0) return [];
  const leased = hosts.find(isLeased);
  return [
    !isOneOf(pageHost, hosts) &&
      `This page is at ${pageHost}, which is not among the office's addresses. Signing in there by photo will fail. A window that Grainpass itself opens on the terminal needs no photo.`,
    leased &&
      `If the router gives the terminal another address than ${leased}, nobody can sign in by photo from another PC. Reserve it in the router (DHCP), or use a host name.`,
  ].filter((warning) => typeof warning === "string");
}
