import { type ReactElement, type ReactNode, useCallback, useState } from "react";
import type { MailState, OfficeSignIn } from "../../../main/contract/sign-in.ts";
import { useFollowing } from "../../net/use-following.ts";
import { Message } from "../message.tsx";
import { Notice } from "../notice.tsx";
import { QrCode } from "../qr-code.tsx";
import { TimeLeft } from "../time-left.tsx";
import { Title } from "../title.tsx";
import { useAction } from "../use-action.ts";
import { ENDINGS } from "./ending-words.ts";
import { RecoveryForm } from "./recovery-form.tsx";
import { followWaiting, leaveWaiting } from "./waiting-store.ts";
import "./waiting.css";

const MAIL_NOTES: Readonly<Record<MailState, string>> = {
  none: "",
  sending: "We are sending you an e-mail with a link.",
  sent: "Or open the e-mail that we have sent, on your phone.",
  failed: "The e-mail could not be sent. Use the bookmark.",
  withheld: "No e-mail was sent, as you have had several just now. Use the bookmark.",
};

interface WaitingScreenProps {
  signIn: OfficeSignIn;
  /** Offered beside the field for a code. */
  keyboardButton?: ReactNode;
}

/** It is photographed, so it holds no host name, and nothing in the shape of an address bar. */
export function WaitingScreen({ signIn, keyboardButton }: WaitingScreenProps): ReactElement {
  const [lost, setLost] = useState(false);
  const [recovering, setRecovering] = useState(false);
  const { busy, error, run } = useAction();
  const follow = useCallback((signal: AbortSignal) => followWaiting(signal, setLost), []);
  const askAgain = useFollowing(follow, signIn.remainingMs);
  function recover(wanted: boolean): void {
    setRecovering(wanted);
    // The other screen's clock would start from the last answer, which may be 20 s old.
    askAgain();
  }
  const { code, reason, state, phoneEnrolled, mail } = signIn;
  const button = (text: string, onClick: () => void, look = "link"): ReactElement => (
    <button type="button" className={`button ${look}`} disabled={busy} onClick={onClick}>
      {text}
    </button>
  );
  const leave = (): void => void run(leaveWaiting);
  const troubles = (
    <>
      <Notice tone="warn" icon="spinner">
        {lost && "Reconnecting to the terminal."}
      </Notice>
      <Notice>{error}</Notice>
    </>
  );

  if (reason !== null) {
    const { advice, ...look } = ENDINGS[reason];
    return (
      <main className="gate">
        <section className="card">
          <Message {...look}>
            <p>{advice}</p>
          </Message>
          {troubles}
          {state !== "approved" && button("Back to sign-in", leave, "primary")}
        </section>
      </main>
    );
  }
  if (recovering || !phoneEnrolled) {
    return (
      <main className="gate">
        <section className="card wide recovery">
          <RecoveryForm signIn={signIn}>
            {phoneEnrolled && button("Use the phone", () => recover(false), "")}
            {button("Cancel", leave, "")}
            {keyboardButton}
          </RecoveryForm>
          {troubles}
          <TimeLeft session={signIn} />
        </section>
      </main>
    );
  }
  return (
    <main className="photo-wait">
      {code && <QrCode text={code} label="This sign-in's code, which must be in the photo" />}
      <div>
        <Title>Open the sign-in bookmark on your phone</Title>
        <p>
          It asks for a photo of this window.
          <br />
          Scanning this code does nothing.
        </p>
        <p role="status">{MAIL_NOTES[mail]}</p>
        <TimeLeft session={signIn} />
        {troubles}
        <div className="actions">
          {button("Use a recovery code", () => recover(true))}
          {button("Cancel", leave)}
        </div>
      </div>
    </main>
  );
}
