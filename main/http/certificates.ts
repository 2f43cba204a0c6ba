import { isIPv4 } from "node:net";
import type { CertificateStatus, Problem } from "../contract/settings.ts";
import {
  findRenewal,
  type Installed,
  keepInstalled,
  readAccepted,
  removeInstalled,
  restoreInstalled,
} from "../network/certificate-folder.ts";
import { unfitness } from "../network/certificate-problems.ts";
import { certificateStatus, daysLeftToWarnOf } from "../network/certificate-status.ts";
import { namesOf } from "../network/identity.ts";
import { readOwnCertificate } from "../network/own-certificate.ts";
import {
  ensureSelfSigned,
  type Hosts,
  readSelfSigned,
  type SelfSigned,
  stillServes,
} from "../network/self-signed.ts";
import { recordAudit } from "../store/audit.ts";
import type { Actor } from "../store/events.ts";
import type { VerifierContext } from "./context.ts";
import { onceEach } from "./problem-log.ts";

/** A machine that goes back and forth between a few addresses then keeps one certificate. */
const EARLIER_ADDRESSES = 4;
const SHARED_NAMES = 16;

/** A chain's verifiers may share a folder. They take turns, and each keeps the others' names. */
function selfSignedFor(context: VerifierContext, hosts: Hosts): Promise<SelfSigned> {
  const { store, dataDir, now, log } = context;
  if (!store.cluster) return ensureSelfSigned(dataDir, hosts, now(), log);
  return store.cluster.link.withLock("certificate", async () => {
    const stored = await readSelfSigned(dataDir);
    const spare = [...hosts.spare, ...(stored ? namesOf(stored.leaf).slice(0, SHARED_NAMES) : [])];
    return ensureSelfSigned(dataDir, { ...hosts, spare }, now(), log);
  });
}

/** The shop's own certificate and the self-signed one. Its caller makes one change at a time. */
export class Certificates {
  readonly #context: VerifierContext;
  readonly #logProblems: (problems: readonly Problem[]) => void;
  #selfSigned: SelfSigned;
  #own: Installed | null;
  #refusedRenewal: Problem | null = null;

  private constructor(context: VerifierContext, selfSigned: SelfSigned, own: Installed | null) {
    this.#context = context;
    this.#selfSigned = selfSigned;
    this.#own = own;
    this.#logProblems = onceEach((problem) => {
      const expiring = problem.code === "certificate-expiring" && this.#own;
      const daysLeft = expiring ? daysLeftToWarnOf(expiring, context.now()) : null;
      context.log(
        daysLeft === null
          ? { type: "certificate-problem", ...problem }
          : { type: "certificate-expiring", daysLeft },
      );
    });
  }

  static async open(context: VerifierContext, hosts: Hosts): Promise<Certificates> {
    const selfSigned = await selfSignedFor(context, hosts);
    return new Certificates(context, selfSigned, await readAccepted(context.dataDir));
  }

  get selfSigned(): SelfSigned {
    return this.#selfSigned;
  }

  /** The shop's own where it is good for `host`, else the self-signed one. */
  servedTo(host: string): Installed | SelfSigned {
    const own = this.#own;
    return own && !unfitness(own.leaf, host, this.#context.now()) ? own : this.#selfSigned;
  }

  status(host: string): CertificateStatus {
    const holdings = {
      own: this.#own,
      selfSigned: this.#selfSigned.leaf,
      refusedRenewal: this.#refusedRenewal,
    };
    return certificateStatus(holdings, host, this.#context.now());
  }

  /** Renews the self-signed one if it must, and takes a renewal tool's files for `host`. */
  async refresh(host: string, hosts: Hosts): Promise<void> {
    const { dataDir, now } = this.#context;
    if (!stillServes(this.#selfSigned, hosts, now())) {
      const earlier = namesOf(this.#selfSigned.leaf).filter(isIPv4).slice(0, EARLIER_ADDRESSES);
      const spare = [...hosts.spare, ...earlier];
      this.#selfSigned = await selfSignedFor(this.#context, { ...hosts, spare });
    }
    const renewal = await findRenewal(dataDir, this.#own, host, now());
    this.#refusedRenewal = renewal.kind === "refused" ? renewal.problem : null;
    if (renewal.kind === "ready") await this.#install(renewal.installed, "verifier");
    this.#logProblems(this.status(host).problems);
  }

  /** Null if the files were taken. */
  async upload(
    files: readonly Buffer[],
    passphrase: string | undefined,
    host: string,
    actor: Actor,
  ): Promise<Problem | null> {
    const reading = readOwnCertificate(files, passphrase);
    if (!reading.ok) return reading.problem;
    const unfit = unfitness(reading.own.leaf, host, this.#context.now());
    if (!unfit) await this.#install({ ...reading.own, source: "upload" }, actor);
    return unfit;
  }

  async remove(actor: Actor): Promise<void> {
    if (!this.#own && !this.#refusedRenewal) return;
    const { store, dataDir, now } = this.#context;
    const fingerprint = this.#own?.leaf.fingerprint256 ?? null;
    const event = { type: "certificate-removed", fingerprint } as const;
    await recordAudit(store.db, { event, actor, atMs: now() });
    await removeInstalled(dataDir);
    this.#own = null;
  }

  async #install(installed: Installed, actor: Actor): Promise<void> {
    const { store, dataDir, now, log } = this.#context;
    const { fingerprint256: fingerprint, validToDate } = installed.leaf;
    const replaced = this.#own?.leaf.fingerprint256 ?? null;
    const type = "certificate-installed";
    await keepInstalled(dataDir, installed);
    try {
      const event = { type, fingerprint, validToMs: validToDate.getTime(), replaced } as const;
      await recordAudit(store.db, { event, actor, atMs: now() });
    } catch (error) {
      // No certificate may come into use unrecorded, not even at the next start.
      await restoreInstalled(dataDir, this.#own, installed.source);
      throw error;
    }
    this.#own = installed;
    log({ type, fingerprint });
  }
}
