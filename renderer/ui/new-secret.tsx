import type { ReactElement } from "react";
import type { Reply } from "../net/request.ts";
import { Field } from "./field.tsx";

interface NewSecretProps {
  name: "password" | "passphrase";
  minLength: number;
}

/** Asks twice, since a slip that nobody can see would lock someone out. */
export function NewSecret({ name, minLength }: NewSecretProps): ReactElement {
  const hidden = { type: "password", autoComplete: "new-password", required: true, maxLength: 256 };
  return (
    <>
      <Field
        {...hidden}
        label={`New ${name}`}
        name="secret"
        minLength={minLength}
        help={`At least ${minLength} characters. A few unrelated words work well.`}
      />
      <Field {...hidden} label={`Repeat ${name}`} name="repeated" />
    </>
  );
}

/** Sends what was typed into `NewSecret`, if both fields agree. */
export async function sendSecret(
  field: (name: string) => string,
  send: (secret: string) => Promise<Reply<unknown>>,
): Promise<Reply<unknown>> {
  if (field("secret") === field("repeated")) return send(field("secret"));
  return { ok: false, status: 0, code: "differ", message: "The two differ. Type both again." };
}
