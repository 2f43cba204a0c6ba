import { Mutex } from "async-mutex";
import type {
  CertificateStatus,
  NetworkChange,
  NetworkSetting,
  NetworkStatus,
  Problem,
} from "../contract/settings.ts";
import { problemCausedBy, unknownInterface } from "../network/change.ts";
import { hostNameProblem } from "../network/host-name.ts";
import type { Machine } from "../network/machine.ts";
import { type Plan, planNetwork } from "../network/plan.ts";
import { DEFAULT_PORTS } from "../network/ports.ts";
import type { ProxySettings } from "../network/proxy.ts";
import type { Actor } from "../store/events.ts";
import { changeNetwork, DEFAULT_NETWORK, readNetwork } from "../store/network.ts";
import { changedMeanwhile, differences } from "../store/revision.ts";
import { Certificates } from "./certificates.ts";
import type { VerifierContext } from "./context.ts";
import { type Moves, Placement, type Places } from "./placement.ts";
import { onceEach } from "./problem-log.ts";
import { ProxyPlacement } from "./proxy-placement.ts";
import type { Terminal } from "./terminal.ts";

export interface NetworkContext extends VerifierContext {
  readonly machine: Machine;
  readonly fixedHost: string | null;
  readonly phonePort: number;
  readonly networkPort: number | null;
  readonly proxy: ProxySettings | null;
  readonly terminal: () => Terminal;
}

/** Null where the office decides. A chain's database serves many machines, and so sets none's network. */
function settingOfFlags({ store, proxy, networkPort }: NetworkContext): NetworkSetting | null {
  if (!proxy && networkPort === null) return store.cluster ? DEFAULT_NETWORK : null;
  return { ...DEFAULT_NETWORK, staffOpen: true, staffPort: networkPort ?? DEFAULT_PORTS.network };
}

function placesFor(context: NetworkContext, setting: NetworkSetting): Places {
  const { machine, fixedHost, phonePort, proxy, terminal } = context;
  if (proxy)
    return new ProxyPlacement(terminal, proxy, { phone: phonePort, staff: setting.staffPort });
  const { phoneAddress } = planNetwork(setting, fixedHost, machine.interfaces());
  return new Placement(terminal, phoneAddress, phonePort, fixedHost ? null : setting.hostName);
}

/** Keeps the listeners and their certificates in step with the setting and with the machine. */
export class ShopNetwork {
  readonly machine: Machine;
  readonly certificates: Certificates;
  readonly #context: NetworkContext;
  readonly #placement: Places;
  readonly #turn = new Mutex();
  readonly #logProblems: (problems: readonly Problem[]) => void;
  #setting: NetworkSetting;
  #nameProblem: Problem | null = null;
  #closed = false;

  private constructor(
    context: NetworkContext,
    setting: NetworkSetting,
    placement: Places,
    certificates: Certificates,
  ) {
    this.machine = context.machine;
    this.certificates = certificates;
    this.#context = context;
    this.#setting = setting;
    this.#placement = placement;
    this.#logProblems = onceEach((problem) => context.log({ type: "network-problem", ...problem }));
  }

  static async load(context: NetworkContext): Promise<ShopNetwork> {
    const setting = settingOfFlags(context) ?? (await readNetwork(context.store.db));
    const placement = placesFor(context, setting);
    const certificates = await Certificates.open(context, placement.hosts);
    return new ShopNetwork(context, setting, placement, certificates);
  }

  get setting(): NetworkSetting {
    return this.#setting;
  }

  /** The office can then neither change nor see the listeners and their certificates. */
  get setByFlags(): boolean {
    return settingOfFlags(this.#context) !== null;
  }

  get status(): NetworkStatus {
    const { phone, staff, problems } = this.#placement;
    const all = this.#nameProblem ? [...problems, this.#nameProblem] : [...problems];
    const { fixedHost, proxy } = this.#context;
    return { phone, staff, fixedHost, problems: all, ...(proxy && { proxied: true }) };
  }

  /** The name or address in the phones' links, or the one that a proxy checks. */
  get host(): string {
    return this.#placement.certifiedHost;
  }

  get certificateStatus(): CertificateStatus {
    return this.certificates.status(this.host);
  }

  open(): Promise<void> {
    const { identity } = this.certificates.servedTo(this.host);
    return this.#placement.open(identity, this.#context.fixedHost !== null);
  }

  /** Follows a new address, an interface that comes or goes, and a renewed certificate. */
  refresh(): Promise<void> {
    return this.#inTurn(async () => {
      (await this.#prepare(this.#setting, this.#plan(this.#setting))).commit();
    });
  }

  async checkHostName(): Promise<void> {
    const setting = this.#setting;
    const problem = await this.#unresolved(setting, this.#plan(setting));
    if (setting === this.#setting) this.#nameProblem = problem;
  }

  /** Null if it is stored and in force. After a refusal, everything is as it was. */
  change(
    { seen, evenIfUnresolved, ...wanted }: NetworkChange,
    actor: Actor,
  ): Promise<Problem | "changed-meanwhile" | null> {
    return this.#inTurn(async () => {
      if (changedMeanwhile(this.#setting, seen)) return "changed-meanwhile";
      const changes = differences(this.#setting, wanted);
      if (Object.keys(changes).length === 0) return null;
      const unknown = unknownInterface(changes, this.machine.interfaces());
      if (unknown) return unknown;
      const setting = { ...this.#setting, ...changes };
      const plan = this.#plan(setting);
      const unresolved = await this.#unresolved(setting, plan);
      const renames = "hostName" in changes || "interface" in changes;
      if (unresolved && renames && !evenIfUnresolved) return unresolved;

      const moves = await this.#prepare(setting, plan);
      const problem = problemCausedBy(changes, moves);
      try {
        if (problem) return problem;
        await changeNetwork(this.#context.store.db, changes, actor, this.#context.now());
        this.#setting = setting;
        this.#nameProblem = unresolved;
        return null;
      } finally {
        if (this.#setting === setting) moves.commit();
        else moves.abandon();
      }
    });
  }

  /** Null if the certificate is stored and in use. */
  installCertificate(
    files: readonly Buffer[],
    passphrase: string | undefined,
    actor: Actor,
  ): Promise<Problem | null> {
    return this.#inTurn(() => this.certificates.upload(files, passphrase, this.host, actor));
  }

  removeCertificate(actor: Actor): Promise<void> {
    return this.#inTurn(() => this.certificates.remove(actor));
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#turn.runExclusive(() => this.#placement.close());
  }

  #plan(setting: NetworkSetting): Plan {
    const { address } = this.#placement.phone;
    return planNetwork(setting, this.#context.fixedHost, this.machine.interfaces(), address);
  }

  #prepare(setting: NetworkSetting, plan: Plan): Promise<Moves> {
    const inForce = this.#context.fixedHost ? { ...setting, hostName: null } : setting;
    return this.#placement.prepare(plan, inForce, this.certificates.servedTo(this.host).identity);
  }

  async #unresolved({ hostName }: NetworkSetting, plan: Plan): Promise<Problem | null> {
    if (!hostName || this.#context.fixedHost || plan.phoneProblem) return null;
    return hostNameProblem(this.machine, hostName, plan.phoneAddress);
  }

  /** One change at a time, after which the certificates are brought in line with the names. */
  #inTurn<Value>(work: () => Promise<Value>): Promise<Value> {
    return this.#turn.runExclusive(async () => {
      if (this.#closed) throw new Error("The verifier is stopping.");
      const value = await work();
      await this.certificates
        .refresh(this.host, this.#placement.hosts)
        .catch((error) => this.#context.log({ type: "task-failed", task: "certificate", error }));
      this.#placement.serve((host) => this.certificates.servedTo(host).identity);
      this.#logProblems(this.status.problems);
      return value;
    });
  }
}
