import { type ReactElement, useState } from "react";
import type { Customer } from "../../../main/contract/customers.ts";
import type { Reply } from "../../net/request.ts";
import { useChainShop } from "../../net/shop.ts";
import { Notice } from "../../ui/notice.tsx";
import { useAction } from "../../ui/use-action.ts";
import { callOffice } from "../office-store.ts";
import { ChangeDialog } from "./change-dialog.tsx";
import { Panel } from "./panel.tsx";
import { downloadCustomer } from "./transfer.ts";

export function DataPanel(props: { customer: Customer; onErased(): void }): ReactElement {
  const { customer, onErased } = props;
  const [erasing, setErasing] = useState(false);
  const { busy, error, run } = useAction();
  const { shop: chainShop } = useChainShop();
  const download = (): Promise<boolean> => run(() => downloadCustomer(customer.id));
  async function erase(): Promise<Reply<unknown>> {
    const reply = await callOffice("DELETE", `/customers/${customer.id}`);
    if (reply.ok) onErased();
    return reply;
  }
  const actions = (
    <>
      <button type="button" className="button" disabled={busy} onClick={download}>
        Export their data
      </button>
      <button type="button" className="button danger" onClick={() => setErasing(true)}>
        Erase
      </button>
    </>
  );
  return (
    <Panel title="Their data" actions={actions}>
      <p className="muted">
        A customer may ask for a copy of what the shop holds about them, or to be erased. Both are
        logged.
      </p>
      <Notice>{error}</Notice>
      {erasing && (
        <ChangeDialog
          title="Erase this customer?"
          action="Erase for good"
          danger
          send={erase}
          onClose={() => setErasing(false)}
        >
          <p>
            This deletes the account <bdi>{customer.account}</bdi> with its details, phones, cards
            and PIN. Past purchases stay in the audit log, without the name, the reference or the
            receipt.
          </p>
          {chainShop && <p>They are erased in every shop of the chain, and can pay in none.</p>}
          <p>Backups and files exported earlier still hold the customer's data.</p>
          <label className="customer-consent">
            <input type="checkbox" required /> I understand that this cannot be undone
          </label>
        </ChangeDialog>
      )}
    </Panel>
  );
}
