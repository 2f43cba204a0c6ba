import type { FastifyInstance, FastifyRequest } from "fastify";
import { FailureRate, type Sharing } from "../sessions/failure-rate.ts";
import { Connections } from "./connections.ts";
import { type ErrorCode, HttpError } from "./errors.ts";
import type { IsProxy } from "./forwarding.ts";
import { type ConnectionLimits, REFUSALS_PER_ADDRESS } from "./limits.ts";

declare module "fastify" {
  interface FastifyInstance {
    door: Door;
  }
}

/** Tells a listener's strangers, who are limited by address, from callers that it knows. */
export class Door {
  readonly #connections: Connections;
  readonly #refusals: FailureRate;
  readonly #vouched = new WeakMap<FastifyRequest, () => void>();

  constructor(
    app: FastifyInstance,
    limits: ConnectionLimits,
    sharing?: Sharing,
    isProxy?: IsProxy,
  ) {
    this.#refusals = new FailureRate(REFUSALS_PER_ADDRESS, sharing);
    this.#connections = new Connections(app.server, limits, isProxy);
    // Before the reply, so that a caller who is slow to read it or to end its body is not kept.
    app.addHook("onSend", async (request) => {
      this.#vouched.get(request)?.();
      this.#vouched.delete(request);
    });
  }

  /** The request has shown a valid key or cookie, so no flood may cut it off. */
  welcome(request: FastifyRequest): void {
    if (!this.#vouched.has(request))
      this.#vouched.set(request, this.#connections.vouchFor(request.raw.socket));
  }

  /** Counts a refusal, and gives the error for it: `code`, or 429 once there were too many. */
  async turnAway(request: FastifyRequest, code: ErrorCode): Promise<HttpError> {
    const retryAfterMs = await this.#refusals.count(request.ip);
    return retryAfterMs > 0
      ? new HttpError("too-many-requests", { retryAfterMs })
      : new HttpError(code);
  }

  /** Stands before work that a stranger could ask for without end. */
  async requireFewRefusals(request: FastifyRequest): Promise<void> {
    const retryAfterMs = await this.#refusals.waitMs(request.ip);
    if (retryAfterMs > 0) throw new HttpError("too-many-requests", { retryAfterMs });
  }
}
