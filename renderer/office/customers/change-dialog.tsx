import type { ReactElement, ReactNode } from "react";
import type { Failure, Reply } from "../../net/request.ts";
import { FormDialog } from "../../ui/form-dialog.tsx";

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

export function ChangeDialog({ send, ...dialog }: ChangeDialogProps): ReactElement {
  async function submit(_field: unknown, values: Values): Promise<Reply<unknown>> {
    const reply = await send(values);
    if (reply.ok) return reply;
    return {
      ...reply,
      message: reply.message.replace(/\b\w+(?=: )/g, (field) => LABELS[field] ?? field),
    };
  }
  return <FormDialog {...dialog} onSubmit={submit} />;
}
