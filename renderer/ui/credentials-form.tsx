import { type ReactElement, type ReactNode, type SubmitEvent, useState } from "react";
import type { Credentials } from "../../main/contract/terminal.ts";
import type { Reply } from "../net/request.ts";
import { Field } from "./field.tsx";
import { Notice } from "./notice.tsx";
import { useAction } from "./use-action.ts";

interface CredentialsFormProps {
  nameLabel: string;
  action: string;
  /** Fields that come before the name. */
  children?: ReactNode;
  onSubmit(credentials: Credentials): Promise<Reply<unknown>>;
}

export function CredentialsForm({
  nameLabel,
  action,
  children,
  onSubmit,
}: CredentialsFormProps): ReactElement {
  const [name, setName] = useState("");
  const [password, setPassword] = useState("");
  const { busy, error, run } = useAction();
  async function submit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    await run(() => onSubmit({ name, password }));
    setPassword("");
  }
  return (
    <form className="form" onSubmit={submit}>
      {children}
      <Field
        label={nameLabel}
        required
        autoFocus={!children}
        maxLength={64}
        value={name}
        onChange={(e) => setName(e.target.value)}
      />
      <Field
        label="Password"
        type="password"
        required
        maxLength={256}
        value={password}
        onChange={(e) => setPassword(e.target.value)}
      />
      <Notice>{error}</Notice>
      <button type="submit" className="button primary" disabled={busy}>
        {action}
      </button>
    </form>
  );
}
