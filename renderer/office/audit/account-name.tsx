import type { ReactElement } from "react";
import type { LoggedSession } from "../../../main/contract/audit.ts";

export function AccountName({ name }: { name: string | null }): ReactElement {
  return name === null ? <i className="muted">Erased customer</i> : <bdi>{name}</bdi>;
}

export function SessionAccount({ session }: { session: LoggedSession }): ReactElement {
  if (session.signInPhone || (session.selfService && session.state !== "enrolled"))
    return <i className="muted">No account</i>;
  return <AccountName name={session.account} />;
}
