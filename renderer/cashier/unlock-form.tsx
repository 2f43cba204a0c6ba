import { type ReactElement, useState } from "react";
import type { Credentials, Unlocked } from "../../main/contract/terminal.ts";
import type { Reply } from "../net/request.ts";
import { CredentialsForm } from "../ui/credentials-form.tsx";
import { Field } from "../ui/field.tsx";
import { Notice } from "../ui/notice.tsx";
import { unlockPin, useCashier } from "./cashier-store.ts";

/** The account that the lane's last session found locked, which is most likely the one meant. */
function lastLockedAccount(): string {
  const session = useCashier.getState().lane?.session;
  const locked = session?.reason === "wrong-pin" || session?.reason === "account-locked";
  return locked ? session.account : "";
}

function outcome({ wasLocked }: Unlocked): string {
  return `${wasLocked ? "The PIN is unlocked." : "The PIN was not locked."} The customer has five tries.`;
}

export function UnlockForm(): ReactElement {
  const [account, setAccount] = useState(lastLockedAccount);
  const [done, setDone] = useState<Unlocked | null>(null);
  async function submit(manager: Credentials): Promise<Reply<Unlocked>> {
    setDone(null);
    const reply = await unlockPin({ account, manager });
    if (reply.ok) setDone(reply.value);
    return reply;
  }
  return (
    <>
      <Notice tone="good" icon="lock">
        {done && outcome(done)}
      </Notice>
      <CredentialsForm nameLabel="Manager's name" action="Unlock" onSubmit={submit}>
        <Field
          label="Account"
          help="First check that the account is this customer's."
          required
          autoFocus
          maxLength={128}
          value={account}
          onChange={(event) => {
            setAccount(event.target.value);
            setDone(null);
          }}
        />
      </CredentialsForm>
    </>
  );
}
