import type { Server } from "node:https";
import type { AddressInfo } from "node:net";
import type { FastifyInstance } from "fastify";
import { secureContextOf, type TlsIdentity } from "../network/identity.ts";
import { tryPort } from "../network/ports.ts";
import { outsideShops } from "../store/shop-scope.ts";
import { errorCode } from "../store/startup-error.ts";
import { stopListening } from "./listener.ts";

export type CreateListener = (identity: TlsIdentity) => FastifyInstance<Server>;

/** `host` is what was asked for, which --phone-host may give as a name. */
export interface Place {
  readonly host: string;
  readonly address: string;
  readonly port: number;
}

interface Bound extends Place {
  readonly app: FastifyInstance<Server>;
  identity: TlsIdentity;
}

export interface Move {
  /** The system's error code if the new place could not be had. */
  readonly failure: string | null;
  commit(): void;
  abandon(): void;
}

const STAY: Move = { failure: null, commit: () => undefined, abandon: () => undefined };

/** An HTTPS listener that opens at its new place before it leaves the old one. */
export class MovableListener {
  readonly #create: CreateListener;
  readonly #leaving = new Map<Bound, Promise<void>>();
  #bound: Bound | null = null;

  constructor(create: CreateListener) {
    this.#create = create;
  }

  get place(): Place | null {
    return this.#bound;
  }

  /** With a null `host`, the move closes it. A move that has failed changes nothing. */
  async prepare(host: string | null, port: number, identity: TlsIdentity): Promise<Move> {
    if (host === null) return { ...STAY, commit: () => this.#become(null) };
    if (this.#bound?.host === host && (port === 0 || this.#bound.port === port)) return STAY;
    for (const [left, gone] of this.#leaving) if (left.port === port) await gone;
    // Tried first, since a port that stays taken is asked for again and again.
    const failure = await tryPort(host, port);
    if (failure) return { ...STAY, failure };
    const app = this.#create(identity);
    await app.ready();
    try {
      await outsideShops(() => app.listen({ host, port }));
    } catch (error) {
      await app.close();
      return { ...STAY, failure: errorCode(error) };
    }
    const { address, port: given } = app.server.address() as AddressInfo;
    const bound = { app, identity, host, address, port: given };
    return { failure: null, commit: () => this.#become(bound), abandon: () => this.#leave(bound) };
  }

  /** Connections that are open keep the certificate that they began with. */
  serve(identity: TlsIdentity): void {
    if (!this.#bound || this.#bound.identity === identity) return;
    this.#bound.app.server.setSecureContext(secureContextOf(identity));
    this.#bound.identity = identity;
  }

  async close(): Promise<void> {
    this.#become(null);
    await Promise.all(this.#leaving.values());
  }

  #become(bound: Bound | null): void {
    if (this.#bound) this.#leave(this.#bound);
    this.#bound = bound;
  }

  /** Nothing waits for this: the request that closes a listener may have come through it. */
  #leave(bound: Bound): void {
    const forget = (): void => void this.#leaving.delete(bound);
    this.#leaving.set(bound, stopListening(bound.app).then(forget, forget));
  }
}
