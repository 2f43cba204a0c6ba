import type { ReactElement, ReactNode, SubmitEvent } from "react";
import type { Reply } from "../net/request.ts";
import { Dialog } from "./dialog.tsx";
import { Notice } from "./notice.tsx";
import { useAction } from "./use-action.ts";

interface FormDialogProps {
  title: string;
  action: string;
  danger?: boolean;
  children: ReactNode;
  /** `field` gives what was typed into the field of that name. */
  onSubmit(field: (name: string) => string, all: Record<string, string>): Promise<Reply<unknown>>;
  /** After success, if that should not just close the dialog. */
  onDone?(): void;
  onClose(): void;
}

/** A dialog with one action, which stays open to show a refusal. */
export function FormDialog(props: FormDialogProps): ReactElement {
  const { title, action, danger, children, onSubmit, onClose, onDone = onClose } = props;
  const { busy, error, run } = useAction();
  async function submit(event: SubmitEvent<HTMLFormElement>): Promise<void> {
    event.preventDefault();
    const all = Object.fromEntries(new FormData(event.currentTarget)) as Record<string, string>;
    if (await run(() => onSubmit((name) => all[name] ?? "", all))) onDone();
  }
  return (
    <Dialog title={title} onClose={onClose}>
      <form className="form" onSubmit={submit}>
        {children}
        <Notice>{error}</Notice>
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
