import { type ReactElement, useCallback, useRef, useState } from "react";
import type { Session } from "../../../main/contract/session.ts";
import { Dialog } from "../../ui/dialog.tsx";
import { BookmarkDialog } from "./bookmark-dialog.tsx";
import type { DialogProps } from "./card.tsx";
import { CodesDialog, type IssuedCodes } from "./codes-dialog.tsx";
import { EnrolmentDialog } from "./enrolment-dialog.tsx";
import { PasswordDialog } from "./password-dialog.tsx";
import { send } from "./send.ts";
import { StartDialog } from "./start-dialog.tsx";

type Step =
  | { readonly name: "start" | "enrolled" | "ask-for-codes" | "bookmark" }
  | { readonly name: "kiosk"; readonly session: Session }
  | ({ readonly name: "codes" } & IssuedCodes);

export function NewCodes(props: DialogProps): ReactElement {
  const [issued, setIssued] = useState<IssuedCodes | null>(null);
  if (issued) return <CodesDialog {...props} {...issued} />;
  return (
    <PasswordDialog
      title="Get recovery codes"
      action="Get codes"
      onSubmit={async (field) => {
        const body = { password: field("password") };
        const reply = await send<IssuedCodes>("POST", "/recovery-codes", body);
        if (reply.ok) setIssued(reply.value);
        return reply;
      }}
      onDone={() => undefined}
      onClose={props.onClose}
    >
      <p>They let you in when you do not have your phone. Any earlier ones stop working.</p>
    </PasswordDialog>
  );
}

/** From the password to the bookmark, for a first phone or another. */
export function SetUp(props: DialogProps): ReactElement {
  const [step, setStep] = useState<Step>({ name: "start" });
  // Held until the phone is enrolled, so that the codes need not ask for it again.
  const held = useRef<string | null>(null);
  const fetchCodes = useCallback(async (): Promise<void> => {
    const password = held.current;
    if (password === null) return;
    held.current = null;
    setStep({ name: "enrolled" });
    const reply = await send<IssuedCodes>("POST", "/recovery-codes", { password });
    setStep(reply.ok ? { name: "codes", ...reply.value } : { name: "ask-for-codes" });
  }, []);
  const toBookmark = (): void => setStep({ name: "bookmark" });

  switch (step.name) {
    case "start":
      return (
        <StartDialog
          {...props}
          onStarted={(session, password) => {
            held.current = password;
            setStep({ name: "kiosk", session });
          }}
        />
      );
    case "kiosk":
      return (
        <EnrolmentDialog
          started={step.session}
          onEnrolled={fetchCodes}
          onRetry={() => setStep({ name: "start" })}
          onClose={props.onClose}
        />
      );
    case "enrolled":
      return (
        <Dialog title="Your phone is set up" onClose={props.onClose}>
          <p role="status">Making your recovery codes…</p>
        </Dialog>
      );
    case "ask-for-codes":
      return <NewCodes {...props} onClose={toBookmark} />;
    case "codes":
      return <CodesDialog {...props} codes={step.codes} onClose={toBookmark} />;
    case "bookmark":
      return <BookmarkDialog {...props} />;
  }
}
