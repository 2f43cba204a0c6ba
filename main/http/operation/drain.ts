import { setMaxListeners } from "node:events";
import { Server, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { FastifyInstance } from "fastify";
import { HttpError } from "../errors.ts";
import type { VerifierLog } from "../log.ts";
import type { Terminal } from "../terminal.ts";

export interface DrainTimes {
  /** For so long only readiness says that the verifier will stop. */
  readonly noticeMs: number;
  /** For a proxy to give up its idle connections. A request that crossed our closing one would be lost. */
  readonly idleMs: number;
  /** For the work under way, after the notice. */
  readonly patienceMs: number;
}

const LOOK_MS = 25;
const READS = ["GET", "HEAD"];

/** Lets a verifier finish what it has begun, while the others take all that is new. */
export class Drain {
  readonly #polls = new AbortController();
  readonly #servers = new Set<Server>();
  readonly #sockets = new Set<Socket>();
  #announced = false;
  #closing = false;
  #writes = 0;

  constructor() {
    setMaxListeners(0, this.#polls.signal);
  }

  /** Whether the verifier is no longer ready. */
  get announced(): boolean {
    return this.#announced;
  }

  /** Aborts when long polls are to return. */
  get pollsEnd(): AbortSignal {
    return this.#polls.signal;
  }

  /**
   * A listener on the network closes to new connections, which a proxy can take elsewhere unharmed,
   * and answers whatever comes over an old one. The one on loopback stays open, to report on the drain.
   */
  follow(app: FastifyInstance, where: "network" | "loopback"): void {
    if (where === "network") this.#followConnections(app.server);
    app.addHook("onRequest", async ({ method, routeOptions }, reply) => {
      if (this.#closing && where === "loopback" && routeOptions.url?.startsWith("/api/"))
        throw new HttpError("stopping", { retryAfterMs: 1000 });
      if (READS.includes(method) || reply.raw.destroyed) return;
      this.#writes++;
      reply.raw.once("close", () => this.#writes--);
    });
    app.addHook("onSend", async (_request, reply) => {
      if (this.#closing) reply.header("connection", "close");
    });
  }

  /** False if its patience ran out. `isBusy` tells of work whose sender has hung up. */
  async run({ noticeMs, idleMs, patienceMs }: DrainTimes, isBusy: () => boolean): Promise<boolean> {
    this.#announced = true;
    if (noticeMs > 0) await sleep(noticeMs);
    this.#closing = true;
    // An HTTP server's own `close` would also cut the idle connections.
    for (const server of this.#servers) if (server.listening) Server.prototype.close.call(server);
    this.#polls.abort();
    const startMs = performance.now();
    for (let spentMs = 0; spentMs < patienceMs; spentMs = performance.now() - startMs) {
      const mayGetMore = this.#sockets.size > 0 && spentMs < idleMs;
      if (!mayGetMore && this.#writes === 0 && !isBusy()) return true;
      await sleep(LOOK_MS);
    }
    return false;
  }

  /** For a stop that does not wait. */
  skip(): void {
    this.#announced = true;
    this.#polls.abort();
  }

  #followConnections(server: Server): void {
    this.#servers.add(server);
    server.once("close", () => this.#servers.delete(server));
    server.on("connection", (socket: Socket) => {
      this.#sockets.add(socket);
      socket.once("close", () => this.#sockets.delete(socket));
    });
  }
}

export async function drainTerminal(
  { store, proxy, drain, limits, registry }: Terminal,
  log: VerifierLog,
  noticeMs: number,
): Promise<void> {
  if (!store.cluster) return;
  log({ type: "draining" });
  const times = { noticeMs, idleMs: proxy ? limits.drainIdleMs : 0, patienceMs: limits.drainMs };
  const finished = await drain.run(times, () => registry.intake.uploads > 0);
  log({ type: finished ? "drained" : "drain-cut-short" });
}
