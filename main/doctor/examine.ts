import type { Finding } from "../contract/health.ts";
import { checkBackups, judgeBackupFailure } from "./backups.ts";
import { checkCertificate, judgeCertificateProblem } from "./certificate.ts";
import { checkClock, judgeClock } from "./clock.ts";
import { withDatabase } from "./database.ts";
import { checkDevices } from "./devices.ts";
import { checkDisk, judgeSpace } from "./disk.ts";
import { check } from "./finding.ts";
import { checkNetwork, judgeNetworkProblem } from "./network.ts";
import { checkRecords } from "./records.ts";
import { checkSelfService } from "./self-service.ts";
import { checkSignIn, urgentSignInFindings } from "./sign-in.ts";
import { readSituation, type Situation, type Surroundings } from "./situation.ts";

/** Every check but those that read all the records. */
export async function examine(situation: Situation): Promise<Finding[]> {
  const checks = [
    checkNetwork,
    checkCertificate,
    checkClock,
    checkDisk,
    checkDevices,
    checkBackups,
    checkSelfService,
    checkSignIn,
  ];
  return (await Promise.all(checks.map((one) => one(situation)))).flat();
}

/** What cannot wait, of what can be told without a look-up, a connection or a long read. */
export async function urgentFindings(situation: Situation): Promise<Finding[]> {
  const { run, certificate, onPostgres } = situation;
  // In a chain these are no single shop's business.
  const ofMachine = onPostgres
    ? []
    : [
        check("network", "address", () => run.network.problems.flatMap(judgeNetworkProblem)),
        check("certificate", "certificate", () =>
          certificate.problems.flatMap(judgeCertificateProblem),
        ),
        check("disk", "space", () => judgeSpace(situation)),
        check("clock", "time", () => judgeClock(situation)),
        check("backups", "backups", () => judgeBackupFailure(situation)),
      ];
  const findings = await Promise.all([
    ...ofMachine,
    // Its warnings are of choices that a manager may have made on purpose.
    checkSelfService(situation).then((all) => all.filter(({ outcome }) => outcome === "fail")),
    urgentSignInFindings(situation),
  ]);
  return findings.flat().filter(({ outcome }) => outcome === "warn" || outcome === "fail");
}

/** Every check, from outside the verifier. It changes nothing in the folder, nor creates it. */
export function examineFolder(given: Omit<Surroundings, "db">): Promise<Finding[]> {
  return withDatabase(given.dataDir, async (opening) => {
    // The check of the records says why there is none.
    const db = await opening.catch(() => null);
    const findings = await examine(await readSituation({ ...given, db }));
    return [
      ...findings,
      ...(await checkRecords(given.dataDir, opening, undefined, given.keysFile)),
    ];
  });
}
