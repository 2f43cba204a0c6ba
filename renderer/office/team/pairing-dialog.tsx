import { type ReactElement, useState } from "react";
import type { IssuedPairingCode } from "../../../main/contract/team.ts";
import { remember } from "../../net/remembered.ts";
import { request } from "../../net/request.ts";
import { pageOfShop } from "../../net/shop.ts";
import { Dialog } from "../../ui/dialog.tsx";
import { Field } from "../../ui/field.tsx";
import { FormDialog } from "../../ui/form-dialog.tsx";
import { Notice } from "../../ui/notice.tsx";
import { useAction } from "../../ui/use-action.ts";
import { callOffice } from "../office-store.ts";
import type { SectionProps } from "../section.ts";

interface PairingDialogProps {
  shop: SectionProps["shop"];
  suggestedLane: string;
  onClose(): void;
}

function CodeDialog({
  shop: { locale, timeZone },
  issued: { code, lane, kioskUrl, expiresAtMs },
  onClose,
}: Omit<PairingDialogProps, "suggestedLane"> & { issued: IssuedPairingCode }): ReactElement {
  const { busy, error, run } = useAction();
  async function pairHere(): Promise<void> {
    if (!(await run(() => request("POST", "/api/v1/kiosk/pair-by-code", { body: { code } }))))
      return;
    // The till and the kiosk in this browser follow it.
    remember("grainpass-lane", lane);
    onClose();
  }
  const until = new Date(expiresAtMs).toLocaleTimeString(locale, { timeZone, timeStyle: "short" });
  return (
    <Dialog title={`Pairing code for lane ${lane}`} onClose={onClose}>
      <p className="secret large">{`${code.slice(0, 4)} ${code.slice(4)}`}</p>
      <ol className="numbered">
        <li>
          On the new kiosk, open <code>{kioskUrl ?? location.origin + pageOfShop("/kiosk/")}</code>
        </li>
        <li>Enter this code. It works once, until {until}.</li>
      </ol>
      {kioskUrl === null && (
        <Notice tone="warn">
          That address works on this computer only. For a kiosk on another one, first let other
          kiosks connect, under Network in <a href="#settings">Settings</a>.
        </Notice>
      )}
      <Notice>{error}</Notice>
      <div className="actions">
        <button type="button" className="button primary" onClick={onClose}>
          Done
        </button>
        <button type="button" className="button quiet" disabled={busy} onClick={pairHere}>
          Pair this browser instead
        </button>
      </div>
    </Dialog>
  );
}

export function PairingDialog({ shop, suggestedLane, onClose }: PairingDialogProps): ReactElement {
  const [issued, setIssued] = useState<IssuedPairingCode | null>(null);
  if (issued) return <CodeDialog shop={shop} issued={issued} onClose={onClose} />;
  return (
    <FormDialog
      title="Pair a kiosk"
      action="Get a code"
      onSubmit={async (field) => {
        const body = { lane: field("lane") };
        const reply = await callOffice<IssuedPairingCode>("POST", "/pairing-codes", { body });
        if (reply.ok) setIssued(reply.value);
        return reply;
      }}
      onDone={() => undefined}
      onClose={onClose}
    >
      <Field
        label="Lane"
        name="lane"
        required
        maxLength={32}
        defaultValue={suggestedLane}
        help="The same name or number as its till uses. The kiosk will show this lane only."
      />
    </FormDialog>
  );
}
