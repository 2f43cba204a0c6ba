import { type ReactElement, useEffect } from "react";
import type { PhoneSession, StepUp } from "../../main/contract/session.ts";
import { BOOKMARK_PATH, isOpen } from "../net/limits.ts";
import { Brand } from "../ui/brand.tsx";
import { CustomerResult } from "../ui/customer-result.tsx";
import { Notice } from "../ui/notice.tsx";
import { QrCode } from "../ui/qr-code.tsx";
import { TimeLeft } from "../ui/time-left.tsx";
import { ConfirmScreen } from "./confirm-screen.tsx";
import { LivenessScreen } from "./liveness/liveness-screen.tsx";
import { follow, taskKey, usePhone } from "./phone-store.ts";
import { PhotoScreen } from "./photo-screen.tsx";
import { CONNECTING, type Plain, PlainScreen } from "./plain-screen.tsx";
import { ScreeningScreen } from "./screening/screening-screen.tsx";
import "./phone.css";

const STEP_UPS: Readonly<Record<Exclude<StepUp, "liveness">, Plain>> = {
  "enter-pin": {
    title: "Enter your PIN on the kiosk",
    tone: "warn",
    icon: "lock",
    advice: "Your photos are done. We never ask for your PIN on this page.",
  },
  "choose-pin": {
    title: "Choose a PIN on the kiosk",
    tone: "warn",
    icon: "lock",
    advice: "Your photos are done. This is the last step.",
  },
  manager: {
    title: "Please wait for a manager",
    tone: "warn",
    icon: "person",
    advice: "We need a member of staff to finish this.",
  },
};

const NO_SESSION: Readonly<Record<"taken" | "unknown" | "opening", Plain>> = {
  taken: {
    title: "This code is already in use",
    tone: "bad",
    icon: "alert",
    advice:
      "It was opened in another browser. If that was not you, ask the cashier to cancel and start again.",
  },
  unknown: {
    title: "This link no longer works",
    tone: "warn",
    icon: "alert",
    advice: "Scan the code on the kiosk again, or ask the cashier for a new one.",
  },
  opening: CONNECTING,
};

const LINK_NOTES: Readonly<Partial<Record<string, string>>> = {
  lost: "Reconnecting. Stay on the shop's Wi-Fi.",
  busy: "The till is busy. This page will try again by itself.",
};

function Step({ session }: { session: PhoneSession }): ReactElement {
  if (session.state === "waiting") return <ConfirmScreen session={session} />;
  const progress = session.selfService?.screening;
  if (progress) return <ScreeningScreen key={taskKey(session)} progress={progress} />;
  if (session.state === "capturing") return <PhotoScreen session={session} />;
  if (session.liveness) return <LivenessScreen progress={session.liveness} />;
  if (session.stepUp && session.stepUp !== "liveness")
    return <PlainScreen {...STEP_UPS[session.stepUp]} />;
  const account = session.selfService?.account;
  return (
    <div className="content centred">
      <CustomerResult session={session} locale={session.locale} />
      {account && (
        <>
          <QrCode text={account} label="Your account number, for the till's scanner" />
          <p className="muted">Take a screenshot to keep it.</p>
        </>
      )}
      {session.signInPhone && session.state === "enrolled" && (
        <div className="actions">
          <a className="button primary" href={BOOKMARK_PATH}>
            Open your sign-in page
          </a>
        </div>
      )}
    </div>
  );
}

/** A phone freezes the page behind its camera app, and the poll dies unnoticed, so start anew. */
function useSessionLink(): void {
  useEffect(() => {
    let link = new AbortController();
    function resume(): void {
      // Before the claim has answered, a second one would come without its cookie.
      if (document.hidden || !usePhone.getState().session) return;
      link.abort();
      link = new AbortController();
      void follow(link.signal);
    }
    void follow(link.signal);
    document.addEventListener("visibilitychange", resume);
    return () => {
      document.removeEventListener("visibilitychange", resume);
      link.abort();
    };
  }, []);
}

export function PhonePage(): ReactElement {
  useSessionLink();
  const { link, session } = usePhone();
  const shut = link === "taken" || link === "unknown";
  return (
    <div className="phone">
      <header>
        <Brand name={session?.shopName} />
        {!shut && session && isOpen(session.state) && <TimeLeft session={session} />}
      </header>
      <Notice tone="warn" icon="spinner">
        {LINK_NOTES[link]}
      </Notice>
      <main>
        {session && !shut ? (
          <Step session={session} />
        ) : (
          <PlainScreen {...NO_SESSION[shut ? link : "opening"]} />
        )}
      </main>
    </div>
  );
}
