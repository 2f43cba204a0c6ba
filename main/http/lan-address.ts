import type { NetworkInterfaceInfo } from "node:os";

/** Containers, virtual machines and tunnels, which no customer's phone can reach. */
const VIRTUAL =
  /^(docker|br-|veth|virbr|vmnet|vbox|tun|tap|utun|wg|tailscale|zt)|vethernet|virtualbox|vmware/i;
const PRIVATE = /^(10\.|192\.168\.|172\.(1[6-9]|2\d|3[01])\.)/;
/** What an interface gives itself when no router answers. */
const LINK_LOCAL = /^169\.254\./;

/** The IPv4 address at which the shop's network most likely reaches this machine. */
export function lanAddress(interfaces: NodeJS.Dict<NetworkInterfaceInfo[]>): string | null {
  const addresses = Object.entries(interfaces)
    .filter(([name]) => !VIRTUAL.test(name))
    .flatMap(([, infos]) => infos ?? [])
    .filter(
      ({ family, internal, address }) =>
        family === "IPv4" && !internal && !LINK_LOCAL.test(address),
    )
    .map(({ address }) => address);
  // A public address is never picked by default, as that would open the listener to the internet.
  return addresses.find((address) => PRIVATE.test(address)) ?? null;
}
