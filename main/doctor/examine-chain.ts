import type { Finding, HealthArea } from "../contract/health.ts";
import { readKeys } from "../store/keys.ts";
import type { Place } from "../store/place.ts";
import { connectPostgres } from "../store/postgres/cluster.ts";
import { FormerKeys } from "../store/postgres/former-keys.ts";
import { readSetting } from "../store/settings.ts";
import { StartupError } from "../store/startup-error.ts";
import { checkDevices, checkKiosks } from "./devices.ts";
import { examine } from "./examine.ts";
import { check, fail, unavailable, type Verdict } from "./finding.ts";
import { type Connection, checkServer, checkServerClock, judgeSchema } from "./postgres.ts";
import { judgeShopLog } from "./records.ts";
import { checkSelfService } from "./self-service.ts";
import { checkSignIn } from "./sign-in.ts";
import { readSituation, type Situation, type Surroundings } from "./situation.ts";

const OF_THE_CHAIN: readonly (readonly [HealthArea, string])[] = [
  ["network", "The network"],
  ["certificate", "The certificate"],
  ["clock", "The verifiers' clocks"],
  ["disk", "Disk space"],
  ["backups", "The backups"],
];
const BY_FLAGS =
  "In a chain, --phone-host or a proxy decides the address, and the data folder's certificates/ the certificate: see docs/chain/running.md.";

/** For a shop's office. It tells nothing of the machines and the database, which serve all shops. */
export async function examineShop(situation: Situation, onOwnMachine: boolean): Promise<Finding[]> {
  const others = OF_THE_CHAIN.map(([area, subject]) => ({
    area,
    name: area,
    ...unavailable(
      `${subject} cannot be checked from one shop of a chain.`,
      "Whoever runs the verifiers looks after this, with `grainpass doctor`.",
    ),
  }));
  const checks = [onOwnMachine ? checkDevices : checkKiosks, checkSelfService, checkSignIn];
  return [...others, ...(await Promise.all(checks.map((one) => one(situation)))).flat()];
}

async function judgeLog(sound: Connection | null, dataDir: string, place: Place): Promise<Verdict> {
  if (!sound)
    return unavailable("The audit log cannot be checked without a sound database.", "See above.");
  const keys = await readKeys(place.keysFile);
  if (!keys || keys.check !== (await readSetting(sound.db, "key-check")))
    return unavailable("The audit log cannot be checked without its keys.", "See Disk.");
  // A shop that was moved in may sign with the key that it had before.
  const formerKeys = new FormerKeys(sound.db, keys, place.shop);
  await formerKeys.all();
  return judgeShopLog({ ...sound, keys: formerKeys.keys, formerKeys }, dataDir);
}

/** This machine, the server and one shop, from outside the verifiers. It neither migrates nor writes. */
export async function examineChain(
  given: Omit<Surroundings, "db">,
  url: string,
  place: Place,
): Promise<Finding[]> {
  const connecting = connectPostgres(url, place.shop, place.shop);
  const connection = await connecting.catch(() => null);
  try {
    const database = await check("records", "database", () =>
      connecting.then(judgeSchema, (error: unknown) => {
        if (!(error instanceof StartupError)) throw error;
        return fail(error.message, "See that PostgreSQL runs, and lets this machine in.");
      }),
    );
    const sound = database.every(({ outcome }) => outcome === "pass") ? connection : null;
    const { keysFile } = place;
    const surroundings = { ...given, keysFile, db: sound?.db ?? null, onPostgres: true };
    const findings = (await examine(await readSituation(surroundings))).map((finding) =>
      /in Settings/.test(finding.remedy ?? "") ? { ...finding, remedy: BY_FLAGS } : finding,
    );
    const afterClock = findings.findLastIndex(({ area }) => area === "clock") + 1;
    return [
      ...findings.toSpliced(afterClock, 0, ...(sound ? await checkServerClock(sound.db) : [])),
      ...database,
      ...(sound ? await checkServer(sound.db) : []),
      ...(await check("records", "audit-log", () => judgeLog(sound, given.dataDir, place))),
    ];
  } finally {
    await connection?.db.destroy();
  }
}
