import { lookup } from "node:dns/promises";
import { networkInterfaces } from "node:os";
import type { Interfaces } from "./interfaces.ts";

/** What the system says of its network. Tests put their own in its place. */
export interface Machine {
  interfaces(): Interfaces;
  /** A name's addresses. Rejects if it has none. */
  lookUp(name: string): Promise<string[]>;
}

export const THIS_MACHINE: Machine = {
  interfaces(): Interfaces {
    try {
      return networkInterfaces();
    } catch {
      // A service that may not open netlink sockets gets an error in place of the list.
      return {};
    }
  },
  async lookUp(name: string): Promise<string[]> {
    return (await lookup(name, { all: true })).map(({ address }) => address);
  },
};
