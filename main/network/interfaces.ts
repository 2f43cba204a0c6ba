import type { NetworkInterfaceInfo } from "node:os";
import type { InterfaceChoice } from "../contract/settings.ts";

export type Interfaces = NodeJS.Dict<NetworkInterfaceInfo[]>;

/** Containers, virtual machines and tunnels, which no customer's phone can reach. */
const VIRTUAL =
  /^(docker|br-|veth|virbr|vmnet|vbox|tun|tap|utun|wg|tailscale|zt)|vethernet|virtualbox|vmware/i;
const PRIVATE = /^(10\.|192\.168\.|172\.(1[6-9]|2\d|3[01])\.)/;
/** What an interface gives itself when no router answers. */
const LINK_LOCAL = /^169\.254\./;

/** Each connected interface with its IPv4 address, a private one if it has several. */
export function interfaceChoices(interfaces: Interfaces): InterfaceChoice[] {
  return Object.entries(interfaces).flatMap(([name, infos = []]) => {
    const addresses = infos
      .filter(
        ({ family, internal, address }) =>
          family === "IPv4" && !internal && !LINK_LOCAL.test(address),
      )
      .map(({ address }) => address);
    const address = addresses.find((one) => PRIVATE.test(one)) ?? addresses[0];
    return address ? [{ name, address, isPrivate: PRIVATE.test(address) }] : [];
  });
}

/**
 * The IPv4 address at which the shop's network most likely reaches this machine. It stays with
 * `current` while it can, so that a second network coming up does not break the phones' links.
 */
export function lanAddress(interfaces: Interfaces, current?: string): string | null {
  // A public address is never picked by default, as that would open the listener to the internet.
  const addresses = interfaceChoices(interfaces)
    .filter(({ name, isPrivate }) => isPrivate && !VIRTUAL.test(name))
    .map(({ address }) => address);
  return addresses.find((address) => address === current) ?? addresses[0] ?? null;
}

export function isLoopback(address: string): boolean {
  return address === "::1" || address.startsWith("127.");
}

export function isOwnAddress(interfaces: Interfaces, address: string): boolean {
  const own = Object.values(interfaces).flatMap((infos) => infos ?? []);
  return /^127(\.\d+){3}$/.test(address) || own.some((info) => info.address === address);
}
