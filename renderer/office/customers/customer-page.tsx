import { type ReactElement, useState } from "react";
import type { Customer } from "../../../main/contract/customers.ts";
import { Notice } from "../../ui/notice.tsx";
import type { SectionProps } from "../section.ts";
import { useLoad } from "../use-load.ts";
import { When } from "../when.tsx";
import { BypassCodes } from "./bypass-codes.tsx";
import { CardsPanel } from "./cards-panel.tsx";
import { DataPanel } from "./data-panel.tsx";
import { DetailsDialog } from "./details-dialog.tsx";
import { Panel, type PanelProps } from "./panel.tsx";
import { PhonesPanel } from "./phones-panel.tsx";
import { PinPanel } from "./pin-panel.tsx";

interface CustomerPageProps extends Omit<SectionProps, "path"> {
  id: string;
  onErased(): void;
}

function DetailsPanel({ customer, shop, mayChange, reload }: PanelProps): ReactElement {
  const [editing, setEditing] = useState(false);
  function close(): void {
    setEditing(false);
    reload();
  }
  const facts = {
    Account: customer.account,
    Email: customer.email,
    Telephone: customer.telephone,
    "Customer since": <When atMs={customer.createdAtMs} shop={shop} time="none" />,
  };
  const edit = mayChange && (
    <button type="button" className="button" onClick={() => setEditing(true)}>
      Edit details
    </button>
  );
  return (
    <Panel title="Details" actions={edit}>
      <dl className="facts">
        {Object.entries(facts).map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>
              <bdi>{value ?? "–"}</bdi>
            </dd>
          </div>
        ))}
      </dl>
      {editing && <DetailsDialog customer={customer} onClose={close} />}
    </Panel>
  );
}

export function CustomerPage({ id, shop, mayChange, onErased }: CustomerPageProps): ReactElement {
  const path = `/customers/${encodeURIComponent(id)}`;
  const { value: customer, error, reload } = useLoad<Customer>(path);
  const panel = customer && { customer, shop, mayChange, reload };
  return (
    <>
      <div className="heading">
        <h1>
          <bdi>{customer?.fullName ?? customer?.account ?? "Customer"}</bdi>
        </h1>
        <a className="button quiet" href="#customers">
          Back to customers
        </a>
      </div>
      <Notice>{error}</Notice>
      {!customer && !error && <p className="muted">Loading…</p>}
      {panel && (
        <>
          <div className="pair">
            <DetailsPanel {...panel} />
            <PinPanel {...panel} />
          </div>
          <PhonesPanel {...panel} />
          <CardsPanel {...panel} />
          <BypassCodes accountId={id} shop={shop} mayChange={mayChange} />
          {mayChange && <DataPanel customer={panel.customer} onErased={onErased} />}
        </>
      )}
    </>
  );
}
