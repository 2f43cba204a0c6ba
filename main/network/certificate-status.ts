import type { X509Certificate } from "node:crypto";
import type { CertificateStatus, Problem } from "../contract/settings.ts";
import type { Installed } from "./certificate-folder.ts";
import { dayOf, unfitness } from "./certificate-problems.ts";
import { DAY_MS, factsOf } from "./identity.ts";

const WARN_BEFORE_MS = 30 * DAY_MS;
/** Let's Encrypt's 90 days, give or take the hours by which authorities backdate. */
const SHORT_LIFE_MS = 89 * DAY_MS;

export interface Holdings {
  readonly own: Installed | null;
  readonly selfSigned: X509Certificate | null;
  /** Why a renewal tool's files were not taken. */
  readonly refusedRenewal: Problem | null;
}

/** Whole days, from the time when a warning is due. Null before that. */
export function daysLeftToWarnOf({ leaf, source }: Installed, nowMs: number): number | null {
  const lifeMs = +leaf.validToDate - +leaf.validFromDate;
  // A tool renews when a third is left, so until a quarter is left nothing is amiss.
  const beforeMs = source === "files" && lifeMs < SHORT_LIFE_MS ? lifeMs / 4 : WARN_BEFORE_MS;
  const leftMs = +leaf.validToDate - nowMs;
  return leftMs >= 0 && leftMs <= beforeMs ? Math.floor(leftMs / DAY_MS) : null;
}

function expiring(own: Installed, nowMs: number): Problem | null {
  const days = daysLeftToWarnOf(own, nowMs);
  if (days === null) return null;
  const left = ["less than a day", "1 day"][days] ?? `${days} days`;
  return {
    code: "certificate-expiring",
    summary: `The shop's certificate expires in ${left}, on ${dayOf(own.leaf.validToDate)}.`,
    remedy:
      own.source === "files"
        ? "Find out why the renewal tool has not replaced it."
        : "Renew it, and install the new one in Settings.",
  };
}

/** `host` is the one in the phones' links. */
export function certificateStatus(
  { own, selfSigned, refusedRenewal }: Holdings,
  host: string,
  nowMs: number,
): CertificateStatus {
  const unfit = own && unfitness(own.leaf, host, nowMs);
  const setAside = unfit && {
    ...unfit,
    summary: `${unfit.summary} Phones get the self-signed one instead, and show a warning.`,
  };
  const problems = [setAside ?? (own && expiring(own, nowMs)), refusedRenewal];
  return {
    inUse: own && !unfit ? "own" : "self-signed",
    own: own && factsOf(own.leaf),
    selfSigned: selfSigned && factsOf(selfSigned),
    problems: problems.filter((problem) => problem !== null),
  };
}
