import type { ReactElement } from "react";
import type { Session } from "../../main/contract/session.ts";
import { type Look, Message } from "../ui/message.tsx";
import { Notice } from "../ui/notice.tsx";
import { PhotoProgress } from "../ui/photo-progress.tsx";
import { STEP_NAMES } from "../ui/screening-steps.ts";
import { TimeLeft } from "../ui/time-left.tsx";
import { useAction } from "../ui/use-action.ts";
import { cancelSession } from "./cashier-store.ts";
import { CheckList } from "./check-list.tsx";
import { CustomerHint } from "./customer-hint.tsx";
import { ManagerApproval } from "./manager-approval.tsx";
import { OverrideActions } from "./override-actions.tsx";
import { explainReason } from "./reason-words.ts";
import { SessionFacts } from "./session-facts.tsx";
import { CANCEL_KEY, useShortcuts } from "./shortcuts.tsx";

export function describeProgress(session: Session): Omit<Look, "tone"> {
  const screening = session.selfService?.screening;
  if (screening) {
    const { step, stepsDone, stepsInAll } = screening;
    // The photos are the last step, as the kiosk counts.
    const title = `Step ${stepsDone + 1} of ${stepsInAll + 1}: ${STEP_NAMES[step]}`;
    return { title, icon: "phone" };
  }
  if (session.stepUp === "manager") return { title: "A manager must decide", icon: "person" };
  if (session.liveness) {
    const { move, attempt } = session.liveness;
    const waiting = attempt > 0 ? "Waiting for another video" : "Waiting for a short video";
    return { title: move === null ? waiting : "The customer is filming", icon: "camera" };
  }
  if (session.stepUp) return { title: "Waiting for the PIN", icon: "lock" };
  if (session.analysing) return { title: "Checking a photo", icon: "spinner" };
  if (session.state === "capturing") return { title: "Waiting for a photo", icon: "camera" };
  const who = session.signInPhone ? "a colleague" : "the customer";
  const title = `Waiting for ${who} to ${session.claimed ? "confirm" : "scan"}`;
  return { title, icon: "phone" };
}

export function ProgressPanel({
  session,
  locale,
}: {
  session: Session;
  locale: string;
}): ReactElement {
  const { busy, error, run } = useAction();
  const cancel = (): void => void run(() => cancelSession(session.id));
  useShortcuts({ [CANCEL_KEY]: cancel });
  return (
    <>
      <section className="card" aria-label="Progress">
        <Message {...describeProgress(session)} tone={session.stepUp ? "warn" : "neutral"}>
          {session.reason && session.stepUp !== "manager" && <p>{explainReason(session)}</p>}
        </Message>
        {session.state === "capturing" && <PhotoProgress session={session} />}
        <CustomerHint session={session} />
        {session.stepUp === "manager" && <ManagerApproval session={session} />}
        <TimeLeft session={session} />
      </section>
      <section className="card" aria-label="Session">
        <h2>{session.kind === "enrol" ? "Enrolment" : "Purchase"}</h2>
        <SessionFacts session={session} locale={locale} />
        <CheckList session={session} />
        {session.kind === "verify" && <OverrideActions session={session} />}
        <Notice>{error}</Notice>
        <button
          type="button"
          className="button last"
          disabled={busy}
          aria-keyshortcuts={CANCEL_KEY}
          onClick={cancel}
        >
          Cancel
        </button>
      </section>
    </>
  );
}
