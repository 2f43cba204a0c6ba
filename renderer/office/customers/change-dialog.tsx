import type { ReactElement, ReactNode, SubmitEvent } from "react";
import type { Failure, Reply } from "../../net/request.ts";
import { Dialog } from "../../ui/dialog.tsx";
import { Notice } from "../../ui/notice.tsx";
import { useAction } from "../../ui/use-action.ts";

/** The verifier names a wrong field as programs know it. */
const LABELS: Readonly<Record<string, string>> = {
  account: "Account",
  fullName: "Full name",
  email: "Email",
  telephone: "Telephone",
  number: "Card number",
  pin: "PIN",
};

export type Values = Readonly<Record<string, string>>;

interface ChangeDialogProps {
  title: string;
  /** The button's text. */
  action: string;
  danger?: boolean;
  children: ReactNode;
  /** Gets the form's fields by name. The dialog closes if it succeeds. */
  send(values: Values): Promise<Reply<unknown>>;
  onClose(): void;
}

/** For what the page refuses by itself. */
export function mistake(message: string): Failure {
  return { ok: false, status: 400, code: "invalid-request", message };
}

export function ChangeDialog(props: ChangeDialogProps): ReactElement {
  const { title, action, danger = false, children, send, onClose } = props;
  const { busy, error, run } = useAction();
  async function submit(event: SubmitEvent<HTMLFormElement>): Promise<void> {
    event.preventDefault();
    const values = Object.fromEntries(new FormData(event.currentTarget)) as Values;
    if (await run(() => send(values))) onClose();
  }
  return (
    <Dialog title={title} onClose={onClose}>
      <form className="form" onSubmit={submit}>
        {children}
        <Notice>{error?.replace(/\b\w+(?=: )/g, (field) => LABELS[field] ?? field)}</Notice>
        <div className="actions">
          <button
            type="submit"
            className={`button ${danger ? "danger" : "primary"}`}
            disabled={busy}
          >
            {action}
          </button>
          <button type="button" className="button quiet" onClick={onClose}>
            Cancel
          </button>
        </div>
      </form>
    </Dialog>
  );
}
