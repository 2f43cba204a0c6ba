import type { ReactElement, ReactNode } from "react";
import type { KioskSession } from "../../main/contract/session.ts";
import type { KioskState } from "../../main/contract/terminal.ts";
import type { Reply } from "../net/request.ts";
import { Amount } from "../ui/amount.tsx";
import { Message } from "../ui/message.tsx";
import { Notice } from "../ui/notice.tsx";
import { TimeLeft } from "../ui/time-left.tsx";
import { useAction } from "../ui/use-action.ts";
import { ChallengeScreen } from "./challenge-screen.tsx";
import { ImeiScreen } from "./imei-screen.tsx";
import { KioskFrame } from "./kiosk-frame.tsx";
import { LivenessScreen } from "./liveness-screen.tsx";
import { PairingScreen } from "./pairing-screen.tsx";
import { PinScreen } from "./pin-screen.tsx";

interface StepProps {
  kiosk: KioskState;
  session: KioskSession;
  /** Given where the kiosk shares the cashier's display, so that a manager can answer there. */
  managerForm?: ReactNode;
}

function Step({ kiosk, session, managerForm }: StepProps): ReactElement {
  const { locale } = kiosk.shop;
  if (session.state === "waiting") {
    if (!session.claimed) return <PairingScreen kiosk={kiosk} session={session} />;
    return (
      <Message title="Confirm on your phone" tone="warn" icon="phone">
        <Amount session={session} locale={locale} />
        <p className="muted">
          Nothing on your phone? Press Cancel and{" "}
          {session.signInPhone ? "start again" : "tell the cashier"}.
        </p>
      </Message>
    );
  }
  const screening = session.selfService?.screening;
  if (screening?.step === "imei") return <ImeiScreen />;
  if (screening) {
    return (
      <Message title="Go on with your phone" tone="warn" icon="phone">
        <p>
          Step {screening.stepsDone + 1} of {screening.stepsInAll + 1}
        </p>
        <p className="muted">Need help? Press Cancel, and the cashier can enrol your phone.</p>
      </Message>
    );
  }
  if (session.stepUp === "manager") {
    const waiting = (
      <Message title="Please wait for a manager" tone="warn" icon="person">
        <Amount session={session} locale={locale} />
        <p className="muted">We need a member of staff to finish this.</p>
      </Message>
    );
    if (!managerForm) return waiting;
    return (
      <div className="split">
        {waiting}
        <div className="staff-form">{managerForm}</div>
      </div>
    );
  }
  if (session.stepUp) return <PinScreen key={session.stepUp} session={session} locale={locale} />;
  return (
    <Message
      title={session.analysing ? "Checking your photos" : "One moment"}
      tone="warn"
      icon="spinner"
    >
      <p className="muted">Keep your phone at hand.</p>
    </Message>
  );
}

/** An open session, full window. */
export function SessionScreen({
  onCancel,
  ...step
}: StepProps & { onCancel(id: string): Promise<Reply<unknown>> }): ReactElement {
  const { kiosk, session } = step;
  const { busy, error, run } = useAction();
  const cancel = (
    <>
      <Notice>{error}</Notice>
      <button
        type="button"
        className="button"
        disabled={busy}
        onClick={() => run(() => onCancel(session.id))}
      >
        Cancel
      </button>
    </>
  );
  if (session.challenge) {
    return <ChallengeScreen session={session} challenge={session.challenge} cancel={cancel} />;
  }
  if (session.liveness) {
    return <LivenessScreen session={session} progress={session.liveness} cancel={cancel} />;
  }
  const footer = (
    <>
      {!session.analysing && <TimeLeft session={session} />}
      {cancel}
    </>
  );
  return (
    <KioskFrame shopName={kiosk.shop.name} footer={footer}>
      <Step {...step} />
    </KioskFrame>
  );
}
