import type { ReactElement } from "react";
import type { CustomerReason, KioskSession, PhoneSession } from "../../main/contract/session.ts";
import { Amount } from "./amount.tsx";
import { Message } from "./message.tsx";
import { resultLook } from "./result-look.ts";

type CustomerSession = KioskSession | PhoneSession;

const ADVICE: Readonly<Record<CustomerReason, string>> = {
  "not-recognised": "We could not recognise this phone. Please speak to the cashier.",
  "unsuitable-camera":
    "This phone's camera does not work with Grainpass. Please speak to the cashier.",
  "too-many-retakes": "The photos were not clear enough. Ask the cashier to start again.",
  "wrong-pin": "The PIN was wrong too many times, and is now locked. A manager can unlock it.",
  "account-locked": "Your PIN is locked after too many wrong tries. A manager can unlock it.",
  "already-enrolled": "This phone already has an account. The cashier can help you find it.",
  "staff-needed": "We could not finish this here. The cashier can enrol your phone.",
  declined: "You said no. If that was a mistake, ask the cashier to start again.",
};

function staffAdvice({ state, reason }: CustomerSession): string {
  if (state === "enrolled")
    return "Open your sign-in page on the phone, and bookmark it. Then save your recovery codes in the office.";
  if (reason === "unsuitable-camera")
    return "This phone's camera does not work with Grainpass. Start again in the office, with another phone.";
  if (reason === "too-many-retakes")
    return "The photos were not clear enough. Wipe the lens, and start again in the office.";
  return "Nothing has changed. You can start again in the office, under Sign-in.";
}

function advice({ state, reason, selfService }: CustomerSession): string {
  if (selfService?.account) return "This is your account number. Give it at the till when you pay.";
  if (state === "approved") return "Thank you. You can put your phone away.";
  if (state === "enrolled") return "Next time, just scan the code and take two photos.";
  if (reason) return ADVICE[reason];
  if (state === "rejected") return "Please speak to the cashier.";
  return selfService
    ? "You can start again at the kiosk."
    : "Ask the cashier if you want to start again.";
}

export function CustomerResult({
  session,
  locale,
}: {
  session: CustomerSession;
  locale: string;
}): ReactElement {
  return (
    <Message {...resultLook(session)}>
      {session.state === "approved" && <Amount session={session} locale={locale} />}
      {session.selfService?.account && (
        <p className="account-number">{session.selfService.account}</p>
      )}
      <p>{session.signInPhone ? staffAdvice(session) : advice(session)}</p>
    </Message>
  );
}
