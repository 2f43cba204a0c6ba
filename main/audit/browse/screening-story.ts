import { z } from "zod";
import type { LoggedEvent, SessionStory } from "../../contract/audit.ts";
import { CheckResult } from "../../contract/checks.ts";
import { ControlModes, Finding } from "../../contract/screening.ts";
import { findPhoneOwner } from "../../store/phones.ts";
import type { Db } from "../../store/schema.ts";
import { controlResults } from "../../store/screenings.ts";
import { findSession } from "../../store/sessions.ts";
import { isElsewhere } from "../../store/shop-customers.ts";

const Screened = z.object({
  screening: z.object({ modes: ControlModes, findings: z.array(Finding) }),
  checks: z.array(CheckResult),
});

async function findHolder(
  db: Db,
  phoneId: string,
): Promise<NonNullable<SessionStory["samePhone"]>> {
  const account = await findPhoneOwner(db, phoneId);
  return (await isElsewhere(db, account)) ? { account: null, elsewhere: true } : { account };
}

/** What a self-service enrolment adds to its session's story. */
export async function screeningStory(
  db: Db,
  sessionId: string,
  events: readonly LoggedEvent[],
): Promise<Pick<SessionStory, "controls" | "samePhone">> {
  const record = Screened.safeParse(await findSession(db, sessionId)).data;
  const phoneId = events.findLast(({ detail }) => detail.samePhoneId)?.detail.samePhoneId;
  return {
    ...(record && { controls: controlResults(record.screening, record.checks) }),
    ...(typeof phoneId === "string" && { samePhone: await findHolder(db, phoneId) }),
  };
}
