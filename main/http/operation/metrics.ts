import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "@prometheus-io/client";
import type { FastifyInstance } from "fastify";
import { isFinal, SessionState } from "../../contract/session.ts";
import type { Store } from "../../store/open.ts";
import type { VerifierLog } from "../log.ts";

export type ListenerName = "loopback" | "network" | "phone";

/** What is read at each scrape. */
export interface Readings {
  readonly store: Store;
  uploads(): number;
  longPolls(): number;
  isReady(): Promise<boolean>;
}

const VERDICT_SECONDS = [0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2.5, 5, 10, 30];

let ofProcess: Registry | undefined;

/** Its timers cannot be stopped, so they start with the first scrape. A shop's till has none. */
function processMetrics(): Registry {
  if (!ofProcess) {
    ofProcess = new Registry();
    collectDefaultMetrics({ register: ofProcess });
  }
  return ofProcess;
}

/** One verifier's figures, over all shops. No label takes its value from a request or a record. */
export class Metrics {
  readonly #registry = new Registry();
  readonly #sessions = this.#counter("sessions_ended", "Sessions that ended here.", "state");
  readonly #failures = this.#counter("failures", "Errors, also those left out of the log.", "type");
  readonly #requests = this.#counter(
    "http_requests",
    "Replies, by the route's pattern.",
    "listener",
    "route",
    "status",
  );
  readonly #verdicts = new Histogram({
    name: "grainpass_verdict_seconds",
    help: "From a photo's last byte to its recorded verdict.",
    buckets: VERDICT_SECONDS,
    registers: [this.#registry],
  });

  constructor() {
    for (const state of SessionState.options.filter(isFinal)) this.#sessions.inc({ state }, 0);
  }

  /** Counts what passes on its way to `log`. */
  tap(log: VerifierLog): VerifierLog {
    return (line) => {
      if (line.type === "session-ended") this.#sessions.inc({ state: line.state });
      if ("error" in line) this.#failures.inc({ type: "task" in line ? line.task : line.type });
      log(line);
    };
  }

  countRequests(app: FastifyInstance, listener: ListenerName): void {
    app.addHook("onResponse", async ({ method, routeOptions: { url } }, { statusCode: status }) => {
      this.#requests.inc({ listener, route: url ? `${method} ${url}` : "unknown", status });
    });
  }

  observeVerdict(ms: number): void {
    this.#verdicts.observe(ms / 1000);
  }

  follow({ store, uploads, longPolls, isReady }: Readings): void {
    this.#gauge("ready", "1 if /readyz answers 200.", async () => Number(await isReady()));
    this.#gauge("uploads", "Uploads that are arriving, waiting or in analysis.", uploads);
    this.#gauge("long_polls", "Screens and tills that are waiting for a change.", longPolls);
    const pool = store.cluster?.pool;
    if (!pool) return;
    this.#gauge("pool_limit", "The most database connections.", () => pool.options.max);
    this.#gauge("pool_busy", "Connections in use.", () => pool.totalCount - pool.idleCount);
    this.#gauge("pool_waiting", "Queries that wait for a connection.", () => pool.waitingCount);
  }

  get contentType(): string {
    return this.#registry.contentType;
  }

  text(): Promise<string> {
    return Registry.merge([this.#registry, processMetrics()]).metrics();
  }

  #counter(name: string, help: string, ...labelNames: string[]): Counter<string> {
    const registers = [this.#registry];
    return new Counter({ name: `grainpass_${name}_total`, help, labelNames, registers });
  }

  #gauge(name: string, help: string, read: () => number | Promise<number>): void {
    const gauge: Gauge = new Gauge({
      name: `grainpass_${name}`,
      help,
      registers: [this.#registry],
      collect: async () => gauge.set(await read()),
    });
  }
}
