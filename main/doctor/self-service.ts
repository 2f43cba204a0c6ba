import { isIP } from "node:net";
import type { Finding } from "../contract/health.ts";
import type { SelfServiceSettings } from "../contract/self-service.ts";
import { hostOf } from "../network/host-name.ts";
import { MAX_UNDIGESTED } from "../prnu/ranking.ts";
import { countUndigested } from "../store/digests.ts";
import { readSelfService } from "../store/self-service.ts";
import { readTacTable } from "../store/tacs.ts";
import { check, fail, pass, type Verdict, warn } from "./finding.ts";
import type { Situation } from "./situation.ts";

/** What the controls need of the terminal. */
export interface Provisions {
  readonly phoneUrl: string;
  readonly selfSigned: boolean;
  readonly proxied?: boolean;
  readonly hasModelTable: boolean;
  /** How many fingerprints have no digest yet. */
  readonly undigested: number;
}

const EVERYONE_REFUSED = "so self-service turns everyone away";
const NOBODY_CHECKED = "so it can check nobody";

function judgeLocation({ controls, place }: SelfServiceSettings): Verdict | null {
  if (controls.location === "off" || place) return null;
  const required = controls.location === "required";
  return (required ? fail : warn)(
    `The location check lacks the shop's position, ${required ? EVERYONE_REFUSED : NOBODY_CHECKED}.`,
    "Give the position under Self-service, or turn that check off.",
  );
}

/** Without subnets, a terminal takes its own network for the shop's. Behind a proxy it has none. */
function judgeSubnets({ controls, subnets }: SelfServiceSettings, has: Provisions): Verdict | null {
  if (controls.location === "off" || subnets.length > 0 || !has.proxied) return null;
  const required = controls.location === "required";
  return (required ? fail : warn)(
    `The location check does not know the shop's network, ${required ? EVERYONE_REFUSED : NOBODY_CHECKED}.`,
    "Under Self-service, give the addresses from which the shop's Wi-Fi reaches the proxy.",
  );
}

/** Browsers offer WebAuthn neither at a bare address nor past a certificate warning. */
function judgeAttestation({ controls }: SelfServiceSettings, has: Provisions): Verdict | null {
  const lacks = [
    isIP(hostOf(has.phoneUrl)) !== 0 && "a host name",
    has.selfSigned && "a trusted certificate",
  ].filter(Boolean);
  if (controls.rooting === "off" || lacks.length === 0) return null;
  const required = controls.rooting === "required";
  return (required ? fail : warn)(
    `The rooting check lacks ${lacks.join(" and ")}, ${required ? EVERYONE_REFUSED : NOBODY_CHECKED}.`,
    "Set a host name and install a certificate for it in Settings, or turn that check off.",
  );
}

function judgeIphones({ controls }: SelfServiceSettings): Verdict | null {
  if (controls.rooting !== "required") return null;
  return warn(
    "The rooting check is required, which shuts out every iPhone, and all browsers but Chrome on Android.",
    "Make it advisory, unless cashiers are to enrol those customers.",
  );
}

function judgeModelTable(settings: SelfServiceSettings, has: Provisions): Verdict | null {
  const { controls, knownModelsOnly } = settings;
  if (controls.imei === "off" || has.hasModelTable) return null;
  if (controls.imei === "required" && knownModelsOnly) {
    return fail(
      "The IMEI check takes only models in the table, and there is no table, so nobody can open an account.",
      "Import the table under Self-service, or allow other models.",
    );
  }
  return warn(
    "The IMEI check has no table of phone models, so it cannot tell whether a number fits the phone.",
    "Import the table under Self-service.",
  );
}

function judgeStrictness({ controls }: SelfServiceSettings): Verdict | null {
  if (Object.values(controls).includes("required")) return null;
  return warn(
    "No check is required, so only the comparison of cameras keeps a program from opening accounts.",
    "Require at least the emulator check and the games.",
  );
}

/** Never a fault, which would forbid turning self-service on: only that has the digests made. */
function judgeDigests(
  { enabled }: SelfServiceSettings,
  { undigested }: Provisions,
): Verdict | null {
  if (undigested <= MAX_UNDIGESTED) return null;
  return warn(
    `${undigested.toLocaleString("en")} enrolled cameras are not yet prepared for comparison. Until they are, few customers or none can open an account.`,
    enabled
      ? "Leave the terminal running. It is preparing them, and this number falls."
      : "The terminal prepares them only while self-service is on, so turn it on after closing time.",
  );
}

const JUDGES = {
  digests: judgeDigests,
  location: judgeLocation,
  subnets: judgeSubnets,
  rooting: judgeAttestation,
  iphones: judgeIphones,
  "model-table": judgeModelTable,
  controls: judgeStrictness,
};

/** Whether or not self-service is on. A `fail` means that nobody can enrol. */
export function selfServiceProblems(settings: SelfServiceSettings, has: Provisions): Finding[] {
  return Object.entries(JUDGES).flatMap(([name, judge]) => {
    const verdict = judge(settings, has);
    return verdict ? [{ area: "self-service", name, ...verdict }] : [];
  });
}

/** Says nothing in a shop that does not offer it. */
export async function checkSelfService({ db, run, certificate }: Situation): Promise<Finding[]> {
  let problems: Finding[] = [];
  const otherwise = await check("self-service", "settings", async () => {
    const settings = db && (await readSelfService(db));
    if (!db || !settings?.enabled) return [];
    problems = selfServiceProblems(settings, {
      phoneUrl: run.network.phone.url,
      selfSigned: !run.network.proxied && certificate.inUse !== "own",
      proxied: run.network.proxied === true,
      hasModelTable: (await readTacTable(db)) !== null,
      undigested: await countUndigested(db),
    });
    return problems.length > 0 ? [] : pass("Self-service is on, and its checks lack nothing.");
  });
  return [...problems, ...otherwise];
}
