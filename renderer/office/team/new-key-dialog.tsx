import { type ReactElement, useState } from "react";
import { Dialog } from "../../ui/dialog.tsx";
import { Field } from "../../ui/field.tsx";
import { FormDialog } from "../../ui/form-dialog.tsx";
import { callOffice } from "../office-store.ts";

export function NewKeyDialog({ onClose }: { onClose(): void }): ReactElement {
  const [key, setKey] = useState<string | null>(null);
  const [copying, setCopying] = useState("");
  if (key) {
    const copy = (): Promise<void> =>
      navigator.clipboard.writeText(key).then(
        () => setCopying("Copied."),
        () => setCopying("Select the key, and copy it."),
      );
    return (
      <Dialog title="The new key" onClose={onClose}>
        <p className="secret">{key}</p>
        <p>Put it into the till software now. It cannot be shown again. Keep it like a password.</p>
        <div className="actions">
          <button type="button" className="button primary" onClick={copy}>
            Copy
          </button>
          <button type="button" className="button" onClick={onClose}>
            Done
          </button>
          <span role="status">{copying}</span>
        </div>
      </Dialog>
    );
  }
  return (
    <FormDialog
      title="Create a key"
      action="Create"
      onSubmit={async (field) => {
        const body = { name: field("name") };
        const reply = await callOffice<{ key: string }>("POST", "/keys", { body });
        if (reply.ok) setKey(reply.value.key);
        return reply;
      }}
      onDone={() => undefined}
      onClose={onClose}
    >
      <Field
        label="Name"
        name="name"
        required
        maxLength={64}
        help="Such as Till 2. The audit log shows this name."
      />
    </FormDialog>
  );
}
