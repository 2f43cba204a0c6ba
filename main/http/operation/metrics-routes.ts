import { isIPv6 } from "node:net";
import { type FastifyInstance, fastify } from "fastify";
import { LOOPBACK } from "../../network/ports.ts";
import type { Cleanup } from "../cleanup.ts";
import { HttpError } from "../errors.ts";
import { isForwarded } from "../forwarding.ts";
import { harden, headerTimeouts, LISTENER_OPTIONS, listen, stopListening } from "../listener.ts";
import type { Terminal } from "../terminal.ts";
import { obstacleOf, readinessRoute } from "./readiness.ts";

export function followTerminal(terminal: Terminal): void {
  const { metrics, store, registry, polls } = terminal;
  metrics.follow({
    store,
    uploads: () => registry.intake.uploads,
    longPolls: () => [...polls.values()].reduce((sum, count) => sum + count, 0),
    isReady: async () => (await obstacleOf(terminal)) === null,
  });
}

/** It takes no key, so it is on no listener that a proxy should reach. */
export function metricsRoute(app: FastifyInstance, { metrics }: Terminal): void {
  app.get("/metrics", async (request, reply) => {
    if (isForwarded(request)) throw new HttpError("not-found");
    return reply.type(metrics.contentType).send(await metrics.text());
  });
}

/** A listener for a Prometheus or a load balancer on another machine. Gives its origin. */
export async function openMetrics(
  terminal: Terminal,
  port: number | undefined,
  cleanup: Cleanup,
): Promise<string | null> {
  if (port === undefined) return null;
  const { limits, log, proxy } = terminal;
  const app = fastify({
    ...LISTENER_OPTIONS,
    keepAliveTimeout: limits.idleMs,
    http: headerTimeouts(limits),
  });
  harden(app, log, limits.networkStaffConnections);
  readinessRoute(app, terminal);
  metricsRoute(app, terminal);
  cleanup.defer(() => stopListening(app));
  const host = proxy?.listen ?? LOOPBACK;
  const given = await listen(app, host, port, "--metrics-port");
  return `http://${isIPv6(host) ? `[${host}]` : host}:${given}`;
}
