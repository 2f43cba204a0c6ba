import type { Finding } from "../contract/health.ts";
import { check, fail, pass, unavailable, type Verdicts, warn } from "./finding.ts";
import type { Situation } from "./situation.ts";

/** A time service may step a clock back by seconds, and rows are written while this looks. */
const TOLERANCE_MS = 120_000;
/** A verifier that starts under a wrong clock writes rows of its own, so the last is not enough. */
const RECENT_ROWS = 200;
const SET_CLOCK = "Set this machine's date and time, and turn on its automatic time setting.";

function moment(atMs: number): string {
  return `${new Date(atMs).toISOString().slice(0, 16).replace("T", " ")} UTC`;
}

export async function judgeClock({ db, nowMs, certificate }: Situation): Promise<Verdicts> {
  const says = `The clock says ${moment(nowMs)}`;
  const rows = await db
    ?.selectFrom("audit_events")
    .select("at_ms")
    .orderBy("seq", "desc")
    .limit(RECENT_ROWS)
    .execute();
  const times = (rows ?? []).map(({ at_ms }) => at_ms);
  const [newestMs = 0] = times;
  if (newestMs > nowMs + TOLERANCE_MS)
    return fail(`${says}, before the audit log's newest row, of ${moment(newestMs)}.`, SET_CLOCK);
  const issuedMs = (certificate.own ?? certificate.selfSigned)?.validFromMs;
  if (issuedMs !== undefined && issuedMs > nowMs + TOLERANCE_MS)
    return fail(`${says}, before the certificate's start, ${moment(issuedMs)}.`, SET_CLOCK);
  const latestMs = Math.max(0, ...times);
  if (latestMs > nowMs + TOLERANCE_MS) {
    return warn(
      `${says}, but it has gone back: a recent row of the audit log is of ${moment(latestMs)}.`,
      `If it is wrong now: ${SET_CLOCK}`,
    );
  }
  if (times.length === 0 && issuedMs === undefined)
    return unavailable(`${says}. There are no records to hold it against.`, "Check it by eye.");
  return pass(`${says}, which fits the audit log and the certificate.`);
}

async function judgeSynchronisation({ system }: Situation): Promise<Verdicts> {
  const synchronised = await system.clockIsSynchronised();
  if (synchronised) return pass("The system keeps its clock in step with a time server.");
  return synchronised === null
    ? unavailable(
        "The system does not say whether it keeps its clock in step.",
        "See that the automatic time setting is on in its date and time settings.",
      )
    : warn("The system does not keep its clock in step with a time server.", SET_CLOCK);
}

export async function checkClock(situation: Situation): Promise<Finding[]> {
  return [
    ...(await check("clock", "time", () => judgeClock(situation))),
    ...(await check("clock", "time-server", () => judgeSynchronisation(situation))),
  ];
}
