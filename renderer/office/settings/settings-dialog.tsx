import type { ReactElement, ReactNode } from "react";
import type { Reply } from "../../net/request.ts";
import { FormDialog } from "../../ui/form-dialog.tsx";
import type { FormProps } from "./card.tsx";

interface SettingsDialogProps extends Pick<FormProps, "reload" | "onClose"> {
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

/** Saves a group of settings, and loads them again. */
export function SettingsDialog(props: SettingsDialogProps): ReactElement {
  const { action = "Save", dangerous = false, send, reload, ...dialog } = props;
  async function save(): Promise<Reply<unknown>> {
    const reply = await send();
    const overtaken = !reply.ok && reply.code === "changed-meanwhile";
    if (reply.ok || overtaken) reload();
    return overtaken ? mistake(OVERTAKEN) : reply;
  }
  return <FormDialog {...dialog} action={action} danger={dangerous} onSubmit={save} />;
}
