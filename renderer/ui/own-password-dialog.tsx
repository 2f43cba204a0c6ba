import { type ReactElement, useState } from "react";
import { MIN_PASSWORD_LENGTH } from "../net/limits.ts";
import { request } from "../net/request.ts";
import { Dialog } from "./dialog.tsx";
import { Field } from "./field.tsx";
import { FormDialog } from "./form-dialog.tsx";
import { NewSecret, sendSecret } from "./new-secret.tsx";

/** For anyone who is signed in, on any staff page. */
export function OwnPasswordDialog({ onClose }: { onClose(): void }): ReactElement {
  const [changed, setChanged] = useState(false);
  if (changed) {
    return (
      <Dialog title="Your password is changed" onClose={onClose}>
        <p>You stay signed in here, and are signed out everywhere else.</p>
        <button type="button" className="button primary" onClick={onClose}>
          Done
        </button>
      </Dialog>
    );
  }
  return (
    <FormDialog
      title="Change your password"
      action="Change password"
      onSubmit={(field) =>
        sendSecret(field, (password) =>
          request("POST", "/api/v1/password", { body: { current: field("current"), password } }),
        )
      }
      onDone={() => setChanged(true)}
      onClose={onClose}
    >
      <Field
        label="Current password"
        name="current"
        type="password"
        autoComplete="current-password"
        required
        maxLength={256}
      />
      <NewSecret name="password" minLength={MIN_PASSWORD_LENGTH} />
    </FormDialog>
  );
}
