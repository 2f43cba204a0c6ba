import { type ReactElement, useState } from "react";
import type { KeyEntry } from "../../../main/contract/team.ts";
import { FormDialog } from "../../ui/form-dialog.tsx";
import { Notice } from "../../ui/notice.tsx";
import { callOffice } from "../office-store.ts";
import type { SectionProps } from "../section.ts";
import { useLoad } from "../use-load.ts";
import { When } from "../when.tsx";
import { NewKeyDialog } from "./new-key-dialog.tsx";
import { RowButton } from "./row-button.tsx";

export function KeyPanel({ shop, mayChange }: SectionProps): ReactElement {
  const { value, error, reload } = useLoad<{ keys: KeyEntry[] }>("/keys");
  const [dialog, setDialog] = useState<ReactElement | null>(null);
  function close(): void {
    setDialog(null);
    reload();
  }
  const revoke = ({ id, name }: KeyEntry): void =>
    setDialog(
      <FormDialog
        title={`Revoke the key ${name}?`}
        action="Revoke"
        danger
        onSubmit={() => callOffice("DELETE", `/keys/${encodeURIComponent(id)}`)}
        onClose={close}
      >
        <p>Till software that uses this key stops working at once. This cannot be undone.</p>
      </FormDialog>,
    );

  const row = (key: KeyEntry): ReactElement => (
    <tr key={key.id}>
      <th scope="row">
        <bdi>{key.name}</bdi>
      </th>
      <td>
        <When atMs={key.createdAtMs} shop={shop} />
      </td>
      <td>
        {key.revokedAtMs === null ? (
          <span className="chip good">Active</span>
        ) : (
          <>
            Revoked <When atMs={key.revokedAtMs} shop={shop} />
          </>
        )}
      </td>
      {mayChange && (
        <td>
          {key.revokedAtMs === null && (
            <div className="actions">
              <RowButton subject={key.name} onClick={() => revoke(key)}>
                Revoke
              </RowButton>
            </div>
          )}
        </td>
      )}
    </tr>
  );

  return (
    <section className="card">
      <div className="heading">
        <h2>Keys for till software</h2>
        {mayChange && (
          <button
            type="button"
            className="button"
            onClick={() => setDialog(<NewKeyDialog onClose={close} />)}
          >
            Create a key
          </button>
        )}
      </div>
      <Notice>{error}</Notice>
      {!value && !error && <p className="muted">Loading the keys…</p>}
      {value?.keys.length === 0 && (
        <p className="muted">
          There are no keys. You need one only for other till software that starts purchases here.
        </p>
      )}
      {value && value.keys.length > 0 && (
        <table className="team-table" aria-label="Keys">
          <thead>
            <tr>
              <th scope="col">Name</th>
              <th scope="col">Created</th>
              <th scope="col">Status</th>
              {mayChange && (
                <th scope="col">
                  <span className="unseen">Actions</span>
                </th>
              )}
            </tr>
          </thead>
          <tbody>{value.keys.map(row)}</tbody>
        </table>
      )}
      {dialog}
    </section>
  );
}
