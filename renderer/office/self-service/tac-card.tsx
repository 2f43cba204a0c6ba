import { type ReactElement, useState } from "react";
import { placeName } from "../../../main/contract/customer-import.ts";
import type { TacReport, TacTable, TacView } from "../../../main/contract/tac.ts";
import { useChainShop } from "../../net/shop.ts";
import { FormDialog } from "../../ui/form-dialog.tsx";
import { Notice } from "../../ui/notice.tsx";
import { Panel } from "../customers/panel.tsx";
import { callOffice, useSignIn } from "../office-store.ts";
import { useLoad } from "../use-load.ts";
import { When } from "../when.tsx";
import { TacImportDialog } from "./tac-import-dialog.tsx";

interface TacCardProps {
  mayChange: boolean;
  onChange?(): void;
}

function Loaded({ tacs, importedAtMs, credit }: TacTable): ReactElement {
  const { state } = useSignIn();
  const shop = state?.status === "signed-in" ? state.shop : null;
  return (
    <dl className="facts">
      <div>
        <dt>Model codes</dt>
        <dd>{tacs.toLocaleString(shop?.locale)}</dd>
      </div>
      <div>
        <dt>Imported</dt>
        <dd>{shop && <When atMs={importedAtMs} shop={shop} />}</dd>
      </div>
      {credit && (
        <div>
          <dt>The file's credit</dt>
          <dd>{credit}</dd>
        </div>
      )}
    </dl>
  );
}

function LeftOut({ skipped, firstSkipped }: TacReport): ReactElement {
  return (
    <details>
      <summary>{skipped === 1 ? "One row was" : `${skipped} rows were`} left out</summary>
      {firstSkipped.map((row) => (
        <p key={row.row}>
          In {placeName(row)}: {row.problem}.
        </p>
      ))}
    </details>
  );
}

export function TacCard({ mayChange, onChange }: TacCardProps): ReactElement {
  const { value: view, error, reload } = useLoad<TacView>("/tacs");
  const [dialog, setDialog] = useState<"import" | "remove" | null>(null);
  const [report, setReport] = useState<TacReport | null>(null);
  const { shop: chainShop } = useChainShop();
  const close = (): void => setDialog(null);
  function changed(imported: TacReport | null): void {
    setReport(imported);
    close();
    reload();
    onChange?.();
  }
  const actions = mayChange && (
    <>
      <button type="button" className="button" onClick={() => setDialog("import")}>
        Import a table
      </button>
      {view?.table && (
        <button type="button" className="button quiet" onClick={() => setDialog("remove")}>
          Remove the table
        </button>
      )}
    </>
  );
  return (
    <Panel title="Phone models" actions={actions}>
      <p className="muted">
        An IMEI's first eight digits, its TAC, name the phone's model. A number of another model
        fails the IMEI check. One that the table does not know is checked without its model.
      </p>
      {chainShop && (
        <p className="muted">
          All shops of the chain use this table. Its first shop's office looks after it.
        </p>
      )}
      <Notice>{error}</Notice>
      {!view && !error && <p className="muted">Loading…</p>}
      {view?.table && <Loaded {...view.table} />}
      {view && !view.table && (
        <p>There is no table, so no IMEI is compared with its phone's model.</p>
      )}
      {report && <p role="status">The table was imported.</p>}
      {report && report.skipped > 0 && <LeftOut {...report} />}
      <p className="aside">
        The Osmocom TAC database, © Harald Welte and contributors, is free under the licence CC
        BY-SA 3.0 at tacdb.osmocom.org/export/tacdb.csv. It lacks most recent phones.
      </p>
      {dialog === "import" && <TacImportDialog onImported={changed} onClose={close} />}
      {dialog === "remove" && (
        <FormDialog
          title="Remove the table of phone models?"
          action="Remove it"
          danger
          onSubmit={() => callOffice("DELETE", "/tacs")}
          onDone={() => changed(null)}
          onClose={close}
        >
          <p>IMEIs are still checked for mistakes and reuse, but no longer against the model.</p>
        </FormDialog>
      )}
    </Panel>
  );
}
