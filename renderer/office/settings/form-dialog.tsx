import type { ReactElement, ReactNode, SubmitEvent } from "react";
import type { Reply } from "../../net/request.ts";
import { Dialog } from "../../ui/dialog.tsx";
import { Notice } from "../../ui/notice.tsx";
import { useAction } from "../../ui/use-action.ts";
import type { FormProps } from "./card.tsx";

interface FormDialogProps extends Pick<FormProps, "reload" | "onClose"> {
  title: string;
  action?: string | undefined;
  dangerous?: boolean;
  children: ReactNode;
  send(): Promise<Reply<unknown>>;
}

const OVERTAKEN = "Someone else has just changed this. Press Cancel to see what it says now.";

/** Shown like a refusal, for what the page itself finds wrong. */
export function mistake(message: string): Promise<Reply<unknown>> {
  return Promise.resolve({ ok: false, status: 0, code: "invalid-request", message });
}

export function FormDialog(props: FormDialogProps): ReactElement {
  const { title, action = "Save", dangerous, children, send, reload, onClose } = props;
  const { busy, error, run } = useAction();
  async function submit(event: SubmitEvent<HTMLFormElement>): Promise<void> {
    event.preventDefault();
    const saved = await run(async () => {
      const reply = await send();
      const overtaken = !reply.ok && reply.code === "changed-meanwhile";
      if (reply.ok || overtaken) reload();
      return overtaken ? mistake(OVERTAKEN) : reply;
    });
    if (saved) onClose();
  }
  return (
    <Dialog title={title} onClose={onClose}>
      <form className="form" onSubmit={submit}>
        {children}
        <Notice>{error}</Notice>
        <div className="actions">
          <button
            type="submit"
            className={`button ${dangerous ? "danger" : "primary"}`}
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
