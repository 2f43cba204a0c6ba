import { matchingRows } from "../audit/browse/matching-rows.ts";
import { readActorNames } from "../audit/browse/names.ts";
import { seqsWithin } from "../audit/browse/scope.ts";
import type { Finding } from "../contract/health.ts";
import { isOneOf } from "../contract/host-name.ts";
import { hostOf } from "../network/host-name.ts";
import { DAY_MS } from "../network/identity.ts";
import type { Db } from "../store/schema.ts";
import { listOfficeStaff } from "../store/sign-in/phones.ts";
import { readSignInSettings } from "../store/sign-in/settings.ts";
import { check, pass, type Verdicts, warn } from "./finding.ts";
import type { Situation } from "./situation.ts";

const PHISHING_MS = 7 * DAY_MS;
const BATCH_ROWS = 500;

function listed(names: readonly string[]): string {
  return new Intl.ListFormat("en-GB").format(names);
}

async function judgePhones(db: Db): Promise<Verdicts> {
  const staff = await listOfficeStaff(db);
  const names = staff.filter(({ enrolledAtMs }) => enrolledAtMs === null).map(({ name }) => name);
  if (names.length === 0) return pass("Every manager and auditor signs in with a phone.");
  const lack = `${listed(names)} ${names.length === 1 ? "has" : "have"} no phone for signing in`;
  if ((await readSignInSettings(db)).required) {
    return warn(
      `${lack}. One is required, so they cannot sign in from another PC.`,
      "Have them sign in at the terminal itself, and set one up under Sign-in.",
    );
  }
  return warn(
    `The office is open to the network, and ${lack}. A stolen password is enough to export every record.`,
    "Have each set one up under Sign-in, then press Require a phone.",
  );
}

async function judgeHost(db: Db, host: string): Promise<Verdicts> {
  const { officeHosts } = await readSignInSettings(db);
  if (officeHosts.length === 0) return [];
  if ((await listOfficeStaff(db)).every(({ enrolledAtMs }) => enrolledAtMs === null)) return [];
  if (isOneOf(host, officeHosts)) return pass(`${host} is among the office's addresses.`);
  return warn(
    `Other PCs reach the office at ${host}, which is not among its addresses, so nobody can sign in by photo there.`,
    "Add it under Sign-in, Addresses. If the router has changed it, reserve it there.",
  );
}

interface Phished {
  /** By staff id, whether they have had a new password since. */
  readonly staff: Map<string, boolean>;
  readonly accountIds: Set<string>;
}

async function findPhished(db: Db, fromMs: number): Promise<Phished> {
  const range = { fromMs, untilMs: null };
  const types = ["phishing-suspected", "password-changed", "password-reset"];
  const scope = { ...range, seqs: await seqsWithin(db, range), types };
  const found: Phished = { staff: new Map(), accountIds: new Set() };
  for await (const rows of matchingRows(db, scope, "asc", BATCH_ROWS)) {
    for (const { event, detail, account_id: accountId } of rows) {
      const { staffId } = JSON.parse(detail);
      if (event !== "phishing-suspected") {
        if (found.staff.has(staffId)) found.staff.set(staffId, true);
      } else if (accountId) found.accountIds.add(accountId);
      else found.staff.set(staffId, false);
    }
  }
  return found;
}

async function judgeStaffPhishing(db: Db, { staff }: Phished): Promise<Verdicts> {
  if (staff.size === 0) return [];
  const actorNames = await readActorNames(db);
  const names = [...staff]
    .filter(([, changed]) => !changed)
    .map(([id]) => actorNames.get(`staff:${id}`) ?? id);
  if (names.length === 0)
    return pass("Each password that may have been phished in the last 7 days has been changed.");
  return warn(
    `In the last 7 days a sign-in by ${listed(names)} was stopped, as it may have gone through a false site.`,
    `Change the password of ${listed(names)} under Staff. The audit log says what the photo showed.`,
  );
}

/** Names no customer, since `doctor`'s report gets passed around. */
function judgeSitePhishing({ accountIds: { size } }: Phished): Verdicts {
  if (size === 0) return [];
  return warn(
    `In the last 7 days ${size === 1 ? "a customer" : `${size} customers`} may have signed in through a false copy of the web site.`,
    "Find them in the audit log, about Suspected phishing, and have them change their password on the site.",
  );
}

/** Says nothing in a shop whose office is closed to the network, and where nobody was phished. */
export async function checkSignIn({ db, run, nowMs }: Situation): Promise<Finding[]> {
  if (!db) return [];
  const { staff } = run.network;
  const phished = findPhished(db, nowMs - PHISHING_MS);
  const findings = await Promise.all([
    check("sign-in", "phishing", async () => judgeStaffPhishing(db, await phished)),
    check("sign-in", "site-phishing", async () => judgeSitePhishing(await phished)),
    staff ? check("sign-in", "office-host", () => judgeHost(db, hostOf(staff.url))) : [],
    staff ? check("sign-in", "phones", () => judgePhones(db)) : [],
  ]);
  return findings.flat();
}

/** The others can be a manager's choice, or have no remedy that would end them. */
export async function urgentSignInFindings(situation: Situation): Promise<Finding[]> {
  const findings = await checkSignIn(situation);
  return findings.filter(({ name }) => name === "phishing" || name === "office-host");
}
