import { type ReactElement, type SubmitEvent, useState } from "react";
import { Field } from "../ui/field.tsx";
import { Notice } from "../ui/notice.tsx";
import { useAction } from "../ui/use-action.ts";
import { startSession } from "./cashier-store.ts";

export function EnrolForm(): ReactElement {
  const [account, setAccount] = useState("");
  const { busy, error, run } = useAction();
  function submit(event: SubmitEvent): void {
    event.preventDefault();
    void run(() => startSession({ kind: "enrol", account }));
  }
  return (
    <form className="form" onSubmit={submit}>
      <Field
        label="Account"
        help="A customer number, a loyalty card or an email address."
        required
        autoFocus
        maxLength={128}
        value={account}
        onChange={(event) => setAccount(event.target.value)}
      />
      <p className="muted">
        First check that the account is this customer's. They then take three to eight photos of the
        kiosk and choose a PIN.
      </p>
      <Notice>{error}</Notice>
      <button type="submit" className="button primary" disabled={busy}>
        Start enrolment
      </button>
    </form>
  );
}
