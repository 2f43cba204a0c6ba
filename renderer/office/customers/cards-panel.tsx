import { type ReactElement, useState } from "react";
import type { CustomerCard } from "../../../main/contract/customers.ts";
import { Field } from "../../ui/field.tsx";
import { callOffice } from "../office-store.ts";
import { When } from "../when.tsx";
import { ChangeDialog } from "./change-dialog.tsx";
import { Panel, type PanelProps } from "./panel.tsx";

export function cardName(lastFour: string): string {
  return lastFour ? `Card ending ${lastFour}` : "Card with a short number";
}

export function CardsPanel({ customer, shop, mayChange, reload }: PanelProps): ReactElement {
  const [open, setOpen] = useState<CustomerCard | "new" | null>(null);
  const path = `/customers/${customer.id}/cards`;
  function close(): void {
    setOpen(null);
    reload();
  }
  const add = mayChange && (
    <button type="button" className="button" onClick={() => setOpen("new")}>
      Add a card
    </button>
  );
  return (
    <Panel title="Cards" actions={add}>
      {customer.cards.length === 0 && (
        <p className="muted">
          None. A card lets the cashier find the account by a scan or a swipe.
        </p>
      )}
      {customer.cards.map((card) => (
        <div key={card.id} className="heading">
          <p>
            <strong>{cardName(card.lastFour)}</strong>{" "}
            <span className="muted">
              added <When atMs={card.addedAtMs} shop={shop} time="none" />
            </span>
          </p>
          {mayChange && (
            <button type="button" className="button quiet" onClick={() => setOpen(card)}>
              Remove<span className="unseen"> {cardName(card.lastFour)}</span>
            </button>
          )}
        </div>
      ))}
      {open === "new" && (
        <ChangeDialog
          title="Add a card"
          action="Save"
          send={(body) => callOffice("POST", path, { body })}
          onClose={close}
        >
          <Field
            label="Card number"
            name="number"
            help="Only its last four digits can be read again."
            required
            maxLength={128}
          />
        </ChangeDialog>
      )}
      {open && open !== "new" && (
        <ChangeDialog
          title="Remove this card?"
          action="Remove the card"
          danger
          send={() => callOffice("DELETE", `${path}/${open.id}`)}
          onClose={close}
        >
          <p>{cardName(open.lastFour)} will no longer find this customer at the till.</p>
        </ChangeDialog>
      )}
    </Panel>
  );
}
