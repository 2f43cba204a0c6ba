import { type ReactElement, useState } from "react";
import { Dialog } from "../../ui/dialog.tsx";
import { Field } from "../../ui/field.tsx";
import { FormDialog } from "../../ui/form-dialog.tsx";
import { Button, Card, type CardProps, type DialogProps, Facts } from "./card.tsx";
import { ENCRYPTIONS, MailDialog } from "./mail-dialog.tsx";
import { PasswordDialog } from "./password-dialog.tsx";
import { send } from "./send.ts";

function TestDialog({ overview, onClose }: DialogProps): ReactElement {
  const [sent, setSent] = useState(false);
  if (sent) {
    return (
      <Dialog title="The test is on its way" onClose={onClose}>
        <p>The mail server took it. If it does not arrive in a minute, look in the spam folder.</p>
        <Button look="primary" onClick={onClose}>
          Done
        </Button>
      </Dialog>
    );
  }
  return (
    <FormDialog
      title="Send a test"
      action="Send"
      onSubmit={(field) => send("POST", "/test-mail", { to: field("to") })}
      onDone={() => setSent(true)}
      onClose={onClose}
    >
      <Field
        label="Send it to"
        name="to"
        type="email"
        required
        maxLength={254}
        defaultValue={overview.own.phone?.email ?? ""}
      />
    </FormDialog>
  );
}

function RemoveDialog({ onClose }: DialogProps): ReactElement {
  return (
    <PasswordDialog
      title="Remove the mail server?"
      action="Remove"
      danger
      onSubmit={(field) => send("PATCH", "", { password: field("password"), mail: null })}
      onClose={onClose}
    >
      <p>No more links are e-mailed. Everyone then needs the bookmark on their phone.</p>
    </PasswordDialog>
  );
}

export function MailCard({ overview, mayChange, open }: CardProps): ReactElement {
  const { mail } = overview.settings;
  const verb = mail ? "Change" : "Set up";
  const change = (
    <Button label={`${verb} e-mail`} onClick={() => open(MailDialog)}>
      {verb}
    </Button>
  );
  return (
    <Card title="E-mail" aside={mayChange && change}>
      {mail ? (
        <Facts
          facts={{
            Server: `${mail.host}, port ${mail.port}`,
            Encryption: ENCRYPTIONS[mail.security],
            "User name": mail.user ?? "None",
            Sender: mail.from,
          }}
        />
      ) : (
        <p className="muted">
          Not set up, and not needed: phones use their bookmark. With a mail server, they can also
          get a link by e-mail at each sign-in.
        </p>
      )}
      {mail && mayChange && (
        <div className="actions">
          <Button onClick={() => open(TestDialog)}>Send a test</Button>
          <Button look="danger" label="Remove the mail server" onClick={() => open(RemoveDialog)}>
            Remove
          </Button>
        </div>
      )}
    </Card>
  );
}
