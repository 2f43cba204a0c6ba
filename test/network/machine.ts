import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import type { Interfaces } from "../../main/network/interfaces.ts";
import type { Machine } from "../../main/network/machine.ts";

export function interfacesAt(addresses: Record<string, string>): Interfaces {
  const info = { family: "IPv4", internal: false, netmask: "", mac: "", cidr: null } as const;
  return Object.fromEntries(
    Object.entries(addresses).map(([name, address]) => [name, [{ ...info, address }]]),
  );
}

/** Its cables and its resolver are the test's to change. Give it addresses in 127.0.0.0/8 only. */
export class TestMachine implements Machine {
  addresses: Record<string, string> = {};
  names: Record<string, string> = {};

  interfaces(): Interfaces {
    return interfacesAt(this.addresses);
  }

  async lookUp(name: string): Promise<string[]> {
    if (!this.names[name]) throw new Error("ENOTFOUND");
    return [this.names[name]];
  }
}

export async function holdPort(host: string, wanted = 0) {
  const server = createServer((socket) => socket.destroy()).listen(wanted, host);
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  return { port, release: () => new Promise((closed) => server.close(closed)) };
}

export async function freePort(host: string): Promise<number> {
  const { port, release } = await holdPort(host);
  await release();
  return port;
}
