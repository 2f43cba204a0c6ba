import { type ReactElement, useState } from "react";
import type { Reply } from "../../net/request.ts";
import { Field } from "../../ui/field.tsx";
import { Notice } from "../../ui/notice.tsx";
import { useAction } from "../../ui/use-action.ts";
import { callOffice } from "../office-store.ts";
import { When } from "../when.tsx";
import { ChangeDialog, mistake, type Values } from "./change-dialog.tsx";
import { Panel, type PanelProps } from "./panel.tsx";

const PIN_FIELD = {
  type: "password",
  inputMode: "numeric",
  // Keeps the browser from filling in the manager's password, or offering to save this one.
  autoComplete: "one-time-code",
  required: true,
  maxLength: 8,
} as const;

function PinState({ customer, shop }: PanelProps): ReactElement {
  const { hasPin, lockedUntilMs, wrongPins } = customer;
  if (!hasPin) return <p className="muted">None yet. They choose one with their first phone.</p>;
  if (lockedUntilMs !== null) {
    return (
      <p>
        <span className="chip bad">Locked</span> until <When atMs={lockedUntilMs} shop={shop} />,
        after {wrongPins} wrong PINs.
      </p>
    );
  }
  return (
    <p>
      <span className="chip good">Set</span>{" "}
      {wrongPins > 0 && `Wrong tries since the last right one: ${wrongPins}.`}
    </p>
  );
}

export function PinPanel(props: PanelProps): ReactElement {
  const { customer, mayChange, reload } = props;
  const [resetting, setResetting] = useState(false);
  const [done, setDone] = useState<string | null>(null);
  const { busy, error, run } = useAction();
  async function change(sent: Promise<Reply<unknown>>, success: string): Promise<Reply<unknown>> {
    const reply = await sent;
    setDone(reply.ok ? success : null);
    reload();
    return reply;
  }
  async function reset({ pin = "", again }: Values): Promise<Reply<unknown>> {
    if (pin !== again) return mistake("The two PINs differ. Type both again.");
    const sent = callOffice("PUT", `/customers/${customer.id}/pin`, { body: { pin } });
    return change(sent, "The new PIN works from now on.");
  }
  const unlock = (): Promise<Reply<unknown>> =>
    change(callOffice("POST", `/customers/${customer.id}/unlock`), "The account is unlocked.");
  const actions = mayChange && customer.hasPin && (
    <>
      {(customer.wrongPins > 0 || customer.paused) && (
        <button type="button" className="button" disabled={busy} onClick={() => run(unlock)}>
          Unlock
        </button>
      )}
      <button type="button" className="button" onClick={() => setResetting(true)}>
        Reset PIN
      </button>
    </>
  );
  return (
    <Panel title="PIN" actions={actions}>
      <PinState {...props} />
      {customer.paused && <p>Purchases are paused for a few minutes, after too many rejections.</p>}
      <Notice>{error}</Notice>
      <Notice tone="good" icon="check">
        {done}
      </Notice>
      {resetting && (
        <ChangeDialog
          title="Reset the PIN"
          action="Save the PIN"
          send={reset}
          onClose={() => setResetting(false)}
        >
          <p>
            Check who the customer is. Then let them type the new PIN, and look away. This also
            unlocks the account.
          </p>
          <Field label="New PIN" name="pin" help="4 to 8 digits." {...PIN_FIELD} />
          <Field label="New PIN again" name="again" {...PIN_FIELD} />
        </ChangeDialog>
      )}
    </Panel>
  );
}
