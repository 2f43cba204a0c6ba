import type { ReactElement, SubmitEvent } from "react";
import { Notice } from "../ui/notice.tsx";
import { useAction } from "../ui/use-action.ts";
import { AccountField } from "./customer/account-field.tsx";
import { resolveAccount, useCustomer } from "./customer/customer-store.ts";
import { linkAfterEnrolment } from "./customer/readers-store.ts";
import { useStart } from "./use-start.ts";

export function EnrolForm(): ReactElement {
  const { busy, error, run } = useAction();
  const start = useStart();
  function submit(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    const field = event.currentTarget.querySelector("input");
    void run(async () => {
      const account = await resolveAccount();
      const { card } = useCustomer.getState();
      const reply = account.ok ? await start({ kind: "enrol", account: account.value }) : account;
      if (!reply.ok) field?.focus();
      else if (card?.kind === "unknown") await linkAfterEnrolment(reply.value.id, card);
      return reply;
    });
  }
  return (
    <form className="form" onSubmit={submit}>
      <AccountField help="A customer number or an email address. To add their card, scan it too." />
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
