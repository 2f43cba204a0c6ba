import { type ReactElement, useState } from "react";
import type { KioskSession } from "../../main/contract/session.ts";
import { PIN_DIGITS } from "../net/limits.ts";
import { Amount } from "../ui/amount.tsx";
import { Notice } from "../ui/notice.tsx";
import { Title } from "../ui/title.tsx";
import { useAction } from "../ui/use-action.ts";
import { submitPin } from "./kiosk-store.ts";
import { PinPad } from "./pin-pad.tsx";

function wrongPin(triesLeft: number | null): string | null {
  if (triesLeft === null) return null;
  return `That PIN is wrong. You have ${triesLeft} ${triesLeft === 1 ? "try" : "tries"} left.`;
}

export function PinScreen({
  session,
  locale,
}: {
  session: KioskSession;
  locale: string;
}): ReactElement {
  const { busy, error, run } = useAction();
  const [firstChoice, setFirstChoice] = useState<string | null>(null);
  const [mismatch, setMismatch] = useState(false);
  const choosing = session.stepUp === "choose-pin";

  function onEnter(pin: string): void {
    const needsRepeat = choosing && firstChoice === null;
    const differs = firstChoice !== null && firstChoice !== pin;
    setFirstChoice(needsRepeat ? pin : null);
    setMismatch(differs);
    if (!needsRepeat && !differs) void run(() => submitPin(session.id, pin));
  }

  const choiceTitle = firstChoice === null && !busy ? "Choose a PIN" : "Repeat your PIN";
  const problem = mismatch
    ? "The two PINs differ. Please start again."
    : wrongPin(session.pinTriesLeft);
  return (
    <div className="split">
      <div className="pairing">
        <Amount session={session} locale={locale} />
        <Title>{choosing ? choiceTitle : "Enter your PIN"}</Title>
        <p className="muted">
          {choosing
            ? `Use ${PIN_DIGITS.min} to ${PIN_DIGITS.max} digits. We ask for it on large amounts, or if you change browser.`
            : "This is the PIN that you chose when you enrolled. Shield it with your hand."}
        </p>
        <Notice>{busy ? null : (error ?? problem)}</Notice>
      </div>
      <PinPad busy={busy} onEnter={onEnter} />
    </div>
  );
}
