import type { Server, Socket } from "node:net";
import type { IsProxy } from "./forwarding.ts";
import type { ConnectionLimits } from "./limits.ts";

interface Connection {
  readonly socket: Socket;
  /** Requests under way that have shown a key or a cookie. */
  vouchers: number;
}

/** By the peer's port, oldest first. A request knows its TLS socket, but not the one beneath. */
type Peer = Map<number, Connection>;

/**
 * Caps a listener's connections. Beyond a cap it closes the oldest that serves nobody known:
 * refusing the newest would let whoever came first keep everyone else at that address out.
 * A trusted proxy's connections carry all its callers, and it has to limit those itself.
 */
export class Connections {
  readonly #limits: ConnectionLimits;
  readonly #peers = new Map<string, Peer>();
  #total = 0;

  constructor(server: Server, limits: ConnectionLimits, isProxy?: IsProxy) {
    this.#limits = limits;
    server.on("connection", (socket: Socket) => {
      if (!isProxy?.(socket.remoteAddress)) this.#admit(socket);
    });
  }

  /** Keeps a connection open, whatever else comes, until the returned function is called. */
  vouchFor({ remoteAddress = "", remotePort = 0 }: Socket): () => void {
    const connection = this.#peers.get(remoteAddress)?.get(remotePort);
    if (!connection) return () => undefined;
    connection.vouchers++;
    return () => void connection.vouchers--;
  }

  #admit(socket: Socket): void {
    const { remoteAddress: address, remotePort: port } = socket;
    if (address === undefined || port === undefined) return void socket.destroy();
    // A port can be used again before its last connection is known to have closed.
    const stale = this.#peers.get(address)?.get(port);
    if (stale) this.#close(address, port, stale.socket);
    const peer: Peer = this.#peers.get(address) ?? new Map();
    this.#peers.set(address, peer.set(port, { socket, vouchers: 0 }));
    this.#total++;
    socket.once("close", () => this.#close(address, port, socket));
    if (peer.size > this.#limits.perAddress) this.#closeOldest([address]);
    else if (this.#total > this.#limits.total) this.#closeOldest(this.#busiestFirst());
  }

  #busiestFirst(): string[] {
    return [...this.#peers].sort(([, a], [, b]) => b.size - a.size).map(([address]) => address);
  }

  #closeOldest(addresses: readonly string[]): void {
    for (const address of addresses) {
      for (const [port, { socket, vouchers }] of this.#peers.get(address) ?? []) {
        if (vouchers > 0) continue;
        this.#close(address, port, socket);
        return;
      }
    }
  }

  #close(address: string, port: number, socket: Socket): void {
    socket.destroy();
    const peer = this.#peers.get(address);
    if (peer?.get(port)?.socket !== socket) return;
    peer.delete(port);
    this.#total--;
    if (peer.size === 0) this.#peers.delete(address);
  }
}
