import { type ReactElement, useState } from "react";
import type { KioskEntry } from "../../../main/contract/team.ts";
import { FormDialog } from "../../ui/form-dialog.tsx";
import { Notice } from "../../ui/notice.tsx";
import { callOffice } from "../office-store.ts";
import type { SectionProps } from "../section.ts";
import { useLoad } from "../use-load.ts";
import { When } from "../when.tsx";
import { PairingDialog } from "./pairing-dialog.tsx";
import { RowButton } from "./row-button.tsx";
import { useRefresh } from "./use-refresh.ts";

const REFRESH_MS = 3000;

function firstFreeLane(kiosks: readonly KioskEntry[]): string {
  const taken = new Set(kiosks.map(({ lane }) => lane));
  let lane = 1;
  while (taken.has(String(lane))) lane++;
  return String(lane);
}

export function KioskPanel({ shop, mayChange }: SectionProps): ReactElement {
  const loaded = useLoad<{ kiosks: KioskEntry[] }>("/kiosks");
  useRefresh(loaded, REFRESH_MS);
  const [dialog, setDialog] = useState<ReactElement | null>(null);
  const kiosks = [...(loaded.value?.kiosks ?? [])].sort((a, b) =>
    a.lane.localeCompare(b.lane, shop.locale, { numeric: true }),
  );
  function close(): void {
    setDialog(null);
    loaded.reload();
  }
  const pair = (): void =>
    setDialog(<PairingDialog shop={shop} suggestedLane={firstFreeLane(kiosks)} onClose={close} />);
  const revoke = ({ id, lane }: KioskEntry): void =>
    setDialog(
      <FormDialog
        title={`Revoke this kiosk of lane ${lane}?`}
        action="Revoke"
        danger
        onSubmit={() => callOffice("DELETE", `/kiosks/${encodeURIComponent(id)}`)}
        onClose={close}
      >
        <p>It stops showing the lane at once, and needs a new pairing code to work again.</p>
        <p>If it was stolen while someone was signed in on it, reset their password too.</p>
      </FormDialog>,
    );

  const row = (kiosk: KioskEntry): ReactElement => (
    <tr key={kiosk.id}>
      <th scope="row">
        <bdi>{kiosk.lane}</bdi>
      </th>
      <td>
        <When atMs={kiosk.pairedAtMs} shop={shop} />
        <span className="muted">{kiosk.pairedByCode ? ", by code" : ", at the till"}</span>
      </td>
      <td>
        {kiosk.connected && <span className="chip good">Connected</span>}
        {!kiosk.connected && kiosk.seenAtMs === null && "Not connected"}
        {!kiosk.connected && kiosk.seenAtMs !== null && (
          <>
            Last seen <When atMs={kiosk.seenAtMs} shop={shop} />
          </>
        )}
      </td>
      {mayChange && (
        <td>
          <div className="actions">
            <RowButton subject={`kiosk of lane ${kiosk.lane}`} onClick={() => revoke(kiosk)}>
              Revoke
            </RowButton>
          </div>
        </td>
      )}
    </tr>
  );

  return (
    <section className="card">
      <div className="heading">
        <h2>Kiosks</h2>
        {mayChange && (
          <button type="button" className="button primary" onClick={pair}>
            Pair a kiosk
          </button>
        )}
      </div>
      <Notice>{loaded.error}</Notice>
      {!loaded.value && !loaded.error && <p className="muted">Loading the kiosks…</p>}
      {loaded.value && kiosks.length === 0 && (
        <p className="muted">
          No kiosk is paired. A till's own screen pairs when someone signs in there. Any other needs
          a pairing code.
        </p>
      )}
      {kiosks.length > 0 && (
        <table className="team-table" aria-label="Kiosks">
          <thead>
            <tr>
              <th scope="col">Lane</th>
              <th scope="col">Paired</th>
              <th scope="col">Status</th>
              {mayChange && (
                <th scope="col">
                  <span className="unseen">Actions</span>
                </th>
              )}
            </tr>
          </thead>
          <tbody>{kiosks.map(row)}</tbody>
        </table>
      )}
      {dialog}
    </section>
  );
}
