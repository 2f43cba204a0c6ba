import type { CertificateStatus, NetworkSetting } from "../contract/settings.ts";
import { findRenewal, readAccepted } from "../network/certificate-folder.ts";
import { certificateStatus } from "../network/certificate-status.ts";
import { addressesOf, hostOf, httpsOrigin } from "../network/host-name.ts";
import type { TlsIdentity } from "../network/identity.ts";
import type { Machine } from "../network/machine.ts";
import { planNetwork } from "../network/plan.ts";
import { DEFAULT_PORTS } from "../network/ports.ts";
import { VERIFIER_NAME } from "../network/proxy.ts";
import { readSelfSigned } from "../network/self-signed.ts";
import { DEFAULT_NETWORK, readNetwork } from "../store/network.ts";
import type { Db } from "../store/schema.ts";
import { isInUse } from "./database.ts";
import { RUN_LOCK, type Run, readRun } from "./run.ts";
import type { System } from "./system.ts";

export interface Surroundings {
  readonly dataDir: string;
  /** Null if there is no database, or none that opens. */
  readonly db: Db | null;
  readonly onPostgres?: boolean;
  /** By default in the data folder. */
  readonly keysFile?: string;
  readonly nowMs: number;
  readonly machine: Machine;
  readonly system: System;
}

/** What the checks go by. */
export interface Situation extends Surroundings {
  readonly running: boolean;
  /** As it is, or, with no verifier running, as it would be after a start with the last flags. */
  readonly run: Run;
  readonly certificate: CertificateStatus;
  /** What phones get, if there is a certificate yet. */
  readonly served: TlsIdentity | null;
}

async function settingOf(
  { db, onPostgres }: Surroundings,
  last: Run | null,
): Promise<NetworkSetting> {
  if (!onPostgres) return (db && (await readNetwork(db).catch(() => null))) ?? DEFAULT_NETWORK;
  const staffPort = last?.network.staff?.port;
  return staffPort ? { ...DEFAULT_NETWORK, staffOpen: true, staffPort } : DEFAULT_NETWORK;
}

async function nextRun(surroundings: Surroundings, last: Run | null): Promise<Run> {
  if (last?.network.proxied) return { ...last, displays: [] };
  const { machine } = surroundings;
  const setting = await settingOf(surroundings, last);
  const askedPorts = last?.askedPorts ?? DEFAULT_PORTS;
  const fixedHost = last?.network.fixedHost ?? null;
  const plan = planNetwork(setting, fixedHost, machine.interfaces());
  const [address = plan.phoneAddress] = await addressesOf(machine, plan.phoneAddress);
  const host = fixedHost ?? setting.hostName ?? address;
  const { staffPort: port } = setting;
  const staffAddress = plan.staffAddress === plan.phoneAddress ? address : plan.staffAddress;
  const network = {
    phone: { address, port: askedPorts.phone, url: httpsOrigin(host, askedPorts.phone) },
    staff: staffAddress
      ? {
          address: staffAddress,
          port,
          url: httpsOrigin(staffAddress === address ? host : staffAddress, port),
        }
      : null,
    fixedHost,
    problems: [plan.phoneProblem, plan.staffProblem].filter((problem) => problem !== null),
  };
  return { askedPorts, staffPort: askedPorts.staff, network, displays: [] };
}

/** From the data folder alone, for a process that is not the verifier. */
export async function readSituation(surroundings: Surroundings): Promise<Situation> {
  const { dataDir, nowMs } = surroundings;
  const running = isInUse(dataDir, surroundings.onPostgres ? RUN_LOCK : undefined);
  const last = await readRun(dataDir);
  const run = running && last ? last : await nextRun(surroundings, last);
  const host = run.network.proxied ? VERIFIER_NAME : hostOf(run.network.phone.url);
  const accepted = await readAccepted(dataDir);
  const renewal = await findRenewal(dataDir, accepted, host, nowMs);
  const own = renewal.kind === "ready" ? renewal.installed : accepted;
  const selfSigned = await readSelfSigned(dataDir);
  const holdings = {
    own,
    selfSigned: selfSigned?.leaf ?? null,
    refusedRenewal: renewal.kind === "refused" ? renewal.problem : null,
  };
  const certificate = certificateStatus(holdings, host, nowMs);
  const served = (certificate.inUse === "own" ? own : selfSigned)?.identity ?? null;
  return { ...surroundings, running, run, certificate, served };
}
