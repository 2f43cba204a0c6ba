import { type ReactElement, useState } from "react";
import type { MailServer } from "../../../main/contract/sign-in-settings.ts";
import type { Reply } from "../../net/request.ts";
import { Field } from "../../ui/field.tsx";
import { Select } from "../../ui/select.tsx";
import { mistake } from "../settings/settings-dialog.tsx";
import type { DialogProps } from "./card.tsx";
import { PasswordDialog } from "./password-dialog.tsx";
import { send } from "./send.ts";

type Security = MailServer["security"];

export const ENCRYPTIONS: Readonly<Record<Security, string>> = {
  starttls: "STARTTLS",
  tls: "SSL/TLS",
  none: "None (local server)",
};

const USUAL_PORTS: Readonly<Record<Security, number>> = { starttls: 587, tls: 465, none: 25 };

/** The stored password is for these alone. */
const ACCOUNT = ["host", "port", "security", "user"] as const;

export function MailDialog({ overview, onClose }: DialogProps): ReactElement {
  const { mail: stored } = overview.settings;
  const [security, setSecurity] = useState(stored?.security ?? "starttls");
  const [port, setPort] = useState(stored?.port ?? USUAL_PORTS.starttls);
  function encrypt(chosen: Security): void {
    if (port === USUAL_PORTS[security]) setPort(USUAL_PORTS[chosen]);
    setSecurity(chosen);
  }
  function save(field: (name: string) => string): Promise<Reply<unknown>> {
    const [host, user] = [field("host").trim(), field("user").trim() || null];
    const server = { host, port, security, user, from: field("from") };
    const password = (user && field("mailPassword")) || undefined;
    if (user && !password && ACCOUNT.some((name) => server[name] !== stored?.[name]))
      return mistake("Enter the mail password, since the server or the user name is new.");
    return send("PATCH", "", { password: field("password"), mail: { ...server, password } });
  }
  return (
    <PasswordDialog title="The mail server" action="Save" onSubmit={save} onClose={onClose}>
      <Field
        label="Server"
        name="host"
        required
        maxLength={254}
        defaultValue={stored?.host}
        help="Your e-mail provider lists these under “outgoing mail” or “SMTP”."
      />
      <div className="fields">
        <Select
          label="Encryption"
          options={Object.entries(ENCRYPTIONS)}
          value={security}
          onChange={({ target }) => encrypt(target.value as Security)}
        />
        <Field
          label="Port"
          type="number"
          required
          min={1}
          max={65_535}
          value={port || ""}
          onChange={({ target }) => setPort(Number(target.value))}
        />
        <Field label="User name" name="user" maxLength={254} defaultValue={stored?.user ?? ""} />
        <Field
          label="Mail password"
          name="mailPassword"
          type="password"
          autoComplete="new-password"
          maxLength={512}
          placeholder={stored?.user ? "Unchanged" : ""}
        />
      </div>
      <Field
        label="Sender"
        name="from"
        type="email"
        required
        maxLength={254}
        defaultValue={stored?.from}
        help="The e-mail address that the links come from."
      />
    </PasswordDialog>
  );
}
