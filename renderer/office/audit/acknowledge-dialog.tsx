import { type FormEvent, type ReactElement, useState } from "react";
import { describeFinding } from "../../../main/contract/audit-findings.ts";
import type { IntegrityState } from "../../../main/contract/audit-proof.ts";
import { Dialog } from "../../ui/dialog.tsx";
import { Field } from "../../ui/field.tsx";
import { Notice } from "../../ui/notice.tsx";
import { useAction } from "../../ui/use-action.ts";
import { callOffice } from "../office-store.ts";

interface AcknowledgeProps {
  /** As it was when the dialog opened. */
  seen: IntegrityState;
  onState(state: IntegrityState): void;
  onClose(): void;
}

export function AcknowledgeDialog({ seen, onState, onClose }: AcknowledgeProps): ReactElement {
  const [reason, setReason] = useState("");
  const { busy, error, run } = useAction();
  async function submit(event: FormEvent): Promise<void> {
    event.preventDefault();
    const body = { findingsId: seen.findingsId, reason };
    const sent = await run(async () => {
      const reply = await callOffice<IntegrityState>("POST", "/audit/integrity/acknowledge", {
        body,
      });
      if (reply.ok) onState(reply.value);
      return reply;
    });
    if (sent) onClose();
  }
  return (
    <Dialog title="Acknowledge the damage" onClose={onClose}>
      <form className="form" onSubmit={submit}>
        <p>{seen.findings.map(describeFinding).join(" ")}</p>
        <p>
          This repairs nothing, and cannot be undone. The damage stays in every report, with your
          reason. From then on, only new damage fails the check.
        </p>
        <Field
          label="What happened?"
          help="It stays in the log, so name no customer."
          required
          maxLength={200}
          value={reason}
          onChange={({ target }) => setReason(target.value)}
        />
        <Notice>{error}</Notice>
        <div className="actions">
          <button type="submit" className="button danger" disabled={busy}>
            Acknowledge
          </button>
          <button type="button" className="button quiet" onClick={onClose}>
            Cancel
          </button>
        </div>
      </form>
    </Dialog>
  );
}
