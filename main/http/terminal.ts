import type { Run } from "../doctor/run.ts";
import type { ProxySettings } from "../network/proxy.ts";
import type { Context } from "../sessions/context.ts";
import type { FailureRate } from "../sessions/failure-rate.ts";
import type { Registry } from "../sessions/registry.ts";
import type { Courier } from "../sign-in/courier.ts";
import type { CounterReaders } from "./counter-readers.ts";
import type { TrafficLimits } from "./limits.ts";
import type { Drain } from "./operation/drain.ts";
import type { Metrics } from "./operation/metrics.ts";
import type { ShopNetwork } from "./shop-network.ts";

/** What the routes of all listeners work with. */
export interface Terminal extends Context {
  readonly registry: Registry;
  readonly readers: CounterReaders;
  readonly network: ShopNetwork;
  readonly proxy: ProxySettings | null;
  readonly metrics: Metrics;
  readonly drain: Drain;
  readonly courier: Courier;
  readonly limits: TrafficLimits;
  /** By source. */
  readonly wrongPasswords: FailureRate;
  /** How many long polls wait, by listener and topic. */
  readonly polls: Map<string, number>;
  /** The folder that holds the built pages. */
  readonly pagesDir: string;
  readonly keysFile: string;
  /** Aborts when the verifier begins to stop, which is after any drain. */
  readonly stopping: AbortSignal;
  /** Whether phones will warn about the certificate. */
  selfSigned(): boolean;
  /** Where other machines reach the staff listener. Null while it is on loopback only. */
  networkStaffUrl(): string | null;
  /** What `doctor` needs to know of this run. */
  describeRun(): Promise<Run>;
  phoneUrl(sessionId: string): string;
}
