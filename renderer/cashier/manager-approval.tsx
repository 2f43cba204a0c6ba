import type { ReactElement } from "react";
import type { Session } from "../../main/contract/session.ts";
import { CredentialsForm } from "../ui/credentials-form.tsx";
import { approveAsManager } from "./cashier-store.ts";

export function ManagerApproval({ session }: { session: Session }): ReactElement {
  return (
    <section className="form" aria-label="Manager's approval">
      <p>
        Approve only if you know that this customer holds the account{" "}
        <b>
          <bdi>{session.account}</bdi>
        </b>
        .
      </p>
      <CredentialsForm
        nameLabel="Manager's name"
        action="Approve"
        onSubmit={(credentials) => approveAsManager(session.id, credentials)}
      />
    </section>
  );
}
