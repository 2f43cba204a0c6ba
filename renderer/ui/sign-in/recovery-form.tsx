import { type ReactElement, type ReactNode, type SubmitEvent, useState } from "react";
import type { OfficeSignIn } from "../../../main/contract/sign-in.ts";
import { Field } from "../field.tsx";
import { Notice } from "../notice.tsx";
import { Title } from "../title.tsx";
import { useAction } from "../use-action.ts";
import { sendRecoveryCode } from "./waiting-store.ts";

function explain({ phoneEnrolled, browserTrusted }: OfficeSignIn): string {
  if (!phoneEnrolled)
    return "This shop asks for a photo at each sign-in. Get in by one of the ways below, then set up your phone in the office, under Sign-in.";
  if (browserTrusted) return "Type one of the codes that you saved. Each works once.";
  return "Your saved codes do not work in this browser. They work only in one that was given them, or in which you have signed in by photo, so that a false site cannot use them.";
}

interface RecoveryFormProps {
  signIn: OfficeSignIn;
  /** The screen's other buttons. */
  children: ReactNode;
}

export function RecoveryForm({ signIn, children }: RecoveryFormProps): ReactElement {
  const [code, setCode] = useState("");
  const { busy, error, run } = useAction();
  function submit(event: SubmitEvent): void {
    event.preventDefault();
    void run(() => sendRecoveryCode(code));
  }
  return (
    <form className="form" onSubmit={submit}>
      <Title>{signIn.phoneEnrolled ? "Use a recovery code" : "You have no phone set up"}</Title>
      <p>{explain(signIn)}</p>
      <section>
        <h2>{signIn.browserTrusted ? "If you have none left" : "How to get in"}</h2>
        <ul>
          <li>Sign in at the terminal, in Grainpass's own window. It needs no photo.</li>
          <li>
            Or run <code>grainpass staff sign-in-code --name NAME</code> there, and type its code
            here. That code works in any browser, so first check this page's address.
          </li>
        </ul>
      </section>
      <Field
        label={signIn.browserTrusted ? "Recovery code" : "Code from the terminal"}
        required
        autoFocus
        autoCapitalize="characters"
        maxLength={64}
        value={code}
        onChange={(e) => setCode(e.target.value)}
      />
      <Notice>{error}</Notice>
      <div className="actions">
        <button type="submit" className="button primary" disabled={busy}>
          Sign in
        </button>
        {children}
      </div>
    </form>
  );
}
