import { Mutex } from "async-mutex";
import type {
  CertificateStatus,
  NetworkChange,
  NetworkSetting,
  NetworkStatus,
  Problem,
} from "../contract/settings.ts";
import { problemCausedBy, unknownInterface } from "../network/change.ts";
import { hostNameProblem, hostOf } from "../network/host-name.ts";
import type { Machine } from "../network/machine.ts";
import { type Plan, planNetwork } from "../network/plan.ts";
import type { Actor } from "../store/events.ts";
import { changeNetwork, readNetwork } from "../store/network.ts";
import { changedMeanwhile, differences } from "../store/revision.ts";
import { Certificates } from "./certificates.ts";
import type { VerifierContext } from "./context.ts";
import { type Moves, Placement } from "./placement.ts";
import { onceEach } from "./problem-log.ts";
import type { Terminal } from "./terminal.ts";

export interface NetworkContext extends VerifierContext {
  readonly machine: Machine;
  readonly fixedHost: string | null;
  readonly phonePort: number;
  readonly terminal: () => Terminal;
}

/** Keeps the listeners and their certificates in step with the setting and with the machine. */
export class ShopNetwork {
  readonly machine: Machine;
  readonly certificates: Certificates;
  readonly #context: NetworkContext;
  readonly #placement: Placement;
  readonly #turn = new Mutex();
  readonly #logProblems: (problems: readonly Problem[]) => void;
  #setting: NetworkSetting;
  #nameProblem: Problem | null = null;
  #closed = false;

  private constructor(
    context: NetworkContext,
    setting: NetworkSetting,
    placement: Placement,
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
    const { store, machine, fixedHost, phonePort, terminal } = context;
    const setting = await readNetwork(store.db);
    const { phoneAddress } = planNetwork(setting, fixedHost, machine.interfaces());
    const hostName = fixedHost ? null : setting.hostName;
    const placement = new Placement(terminal, phoneAddress, phonePort, hostName);
    const certificates = await Certificates.open(context, placement.hosts);
    return new ShopNetwork(context, setting, placement, certificates);
  }

  get setting(): NetworkSetting {
    return this.#setting;
  }

  get status(): NetworkStatus {
    const { phone, staff, problems } = this.#placement;
    const all = this.#nameProblem ? [...problems, this.#nameProblem] : [...problems];
    return { phone, staff, fixedHost: this.#context.fixedHost, problems: all };
  }

  /** The name or address in the phones' links. */
  get host(): string {
    return hostOf(this.#placement.phone.url);
  }

  get certificateStatus(): CertificateStatus {
    return this.certificates.status(this.host);
  }

  openForPhones(): Promise<void> {
    const { identity } = this.certificates.servedTo(this.host);
    return this.#placement.openForPhones(identity, this.#context.fixedHost !== null);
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
