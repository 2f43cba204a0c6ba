import { type ReactElement, useState } from "react";
import type { CustomerPhone, Lookalike } from "../../../main/contract/customers.ts";
import { callOffice } from "../office-store.ts";
import { ControlResults } from "../self-service/control-results.tsx";
import { When } from "../when.tsx";
import { ChangeDialog } from "./change-dialog.tsx";
import { EnrolDialog } from "./enrol-dialog.tsx";
import { Panel, type PanelProps } from "./panel.tsx";

interface PhoneProps extends PanelProps {
  readonly phone: CustomerPhone;
  readonly name: string;
}

function Phone({ phone, name, customer, shop, mayChange, reload }: PhoneProps): ReactElement {
  const [asked, setAsked] = useState<Lookalike | "revoke" | null>(null);
  const path = `/customers/${customer.id}/phones/${phone.id}`;
  function close(): void {
    setAsked(null);
    reload();
  }
  return (
    <div className="customer-phone">
      <div className="heading">
        <p>
          <strong>{name}</strong>{" "}
          <span className="muted">
            enrolled <When atMs={phone.enrolledAtMs} shop={shop} />, last used{" "}
            <When atMs={phone.usedAtMs} shop={shop} />
          </span>
        </p>
        {mayChange && (
          <button type="button" className="button danger" onClick={() => setAsked("revoke")}>
            Revoke<span className="unseen"> {name}</span>
          </button>
        )}
      </div>
      {phone.selfEnrolment && (
        <>
          <p className="muted">
            Self-enrolled at the kiosk, without staff.{" "}
            {phone.imeiHashKept
              ? "A hash of its IMEI is kept, so that the number cannot be used again."
              : "Nothing of its IMEI is kept."}
          </p>
          <ControlResults results={phone.selfEnrolment} />
        </>
      )}
      {phone.lookalikes.map((other) => (
        <div key={other.phoneId} className="heading">
          <p className="muted">
            Its camera resembles that of{" "}
            {other.accountId === null ? (
              "another shop's customer"
            ) : (
              <a href={`#customers/${other.accountId}`}>
                <bdi>{other.account}</bdi>
              </a>
            )}
            , so the two are linked.
          </p>
          {mayChange && other.accountId !== null && (
            <button type="button" className="button quiet" onClick={() => setAsked(other)}>
              Unlink<span className="unseen"> from {other.account}</span>
            </button>
          )}
        </div>
      ))}
      {asked === "revoke" && (
        <ChangeDialog
          title="Revoke this phone?"
          action="Revoke the phone"
          danger
          send={() => callOffice("DELETE", path)}
          onClose={close}
        >
          <p>
            {name} stops working at once, and any purchase or enrolment that is open on this account
            is cancelled. To use it again, the customer must enrol it again.
          </p>
        </ChangeDialog>
      )}
      {asked && asked !== "revoke" && (
        <ChangeDialog
          title="Remove this link?"
          action="Remove the link"
          danger
          send={() => callOffice("DELETE", `${path}/lookalikes/${asked.phoneId}`)}
          onClose={close}
        >
          <p>
            The link keeps two similar phones from passing for each other. Remove it only if they
            are one and the same phone, enrolled on both accounts.
          </p>
        </ChangeDialog>
      )}
    </div>
  );
}

export function PhonesPanel(props: PanelProps): ReactElement {
  const { customer, mayChange, reload } = props;
  const [adding, setAdding] = useState(false);
  function close(): void {
    setAdding(false);
    reload();
  }
  const add = mayChange && (
    <button type="button" className="button primary" onClick={() => setAdding(true)}>
      Add a phone
    </button>
  );
  return (
    <Panel title="Phones" actions={add}>
      {customer.phones.length === 0 && (
        <p className="muted">None. The customer needs an enrolled phone to pay.</p>
      )}
      {customer.phones.map((phone, index) => (
        <Phone key={phone.id} phone={phone} name={`Phone ${index + 1}`} {...props} />
      ))}
      {adding && <EnrolDialog customer={customer} onClose={close} />}
    </Panel>
  );
}
