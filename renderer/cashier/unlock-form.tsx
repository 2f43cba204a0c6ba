import { type ReactElement, useEffect, useState } from "react";
import type { Credentials, Unlocked } from "../../main/contract/terminal.ts";
import type { Reply } from "../net/request.ts";
import { CredentialsForm } from "../ui/credentials-form.tsx";
import { Notice } from "../ui/notice.tsx";
import { unlockPin, useCashier } from "./cashier-store.ts";
import { AccountField } from "./customer/account-field.tsx";
import { resolveAccount, typeAccount, useCustomer } from "./customer/customer-store.ts";

/** The account that the lane's last session found locked is most likely the one meant. */
function suggestAccount(): void {
  const session = useCashier.getState().lane?.session;
  const locked = session?.reason === "wrong-pin" || session?.reason === "account-locked";
  if (locked && useCustomer.getState().account === "") typeAccount(session.account);
}

function outcome({ wasLocked }: Unlocked): string {
  return `${wasLocked ? "The PIN is unlocked." : "The PIN was not locked."} The customer has five tries.`;
}

export function UnlockForm(): ReactElement {
  const shown = useCustomer((store) => store.account);
  const [done, setDone] = useState<(Unlocked & { account: string }) | null>(null);
  useEffect(suggestAccount, []);
  async function submit(manager: Credentials): Promise<Reply<unknown>> {
    setDone(null);
    const account = await resolveAccount();
    if (!account.ok) return account;
    const reply = await unlockPin({ account: account.value, manager });
    if (reply.ok) setDone({ ...reply.value, account: account.value });
    return reply;
  }
  return (
    <>
      <Notice tone="good" icon="lock">
        {done?.account === shown.trim().normalize() && outcome(done)}
      </Notice>
      <CredentialsForm nameLabel="Manager's name" action="Unlock" onSubmit={submit}>
        <AccountField help="First check that the account is this customer's." />
      </CredentialsForm>
    </>
  );
}
