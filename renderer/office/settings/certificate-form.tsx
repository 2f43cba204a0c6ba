import { type ReactElement, useState } from "react";
import type { SettingsView } from "../../../main/contract/settings.ts";
import type { Reply } from "../../net/request.ts";
import { Field } from "../../ui/field.tsx";
import type { FormProps } from "./card.tsx";
import { saveSettings } from "./save.ts";
import { mistake, SettingsDialog } from "./settings-dialog.tsx";

const MAX_FILE_BYTES = 64 * 1024;
const MAX_FILES = 6;

async function base64Of(file: File): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

export function CertificateForm({ view, ...dialog }: FormProps<SettingsView>): ReactElement {
  const [certificates, setCertificates] = useState<File[]>([]);
  const [keys, setKeys] = useState<File[]>([]);
  const [passphrase, setPassphrase] = useState("");

  async function send(): Promise<Reply<unknown>> {
    const chosen = [...certificates, ...keys];
    const large = chosen.find(({ size }) => size > MAX_FILE_BYTES);
    if (large) return mistake(`${large.name} is over 64 kB, too large for a certificate or a key.`);
    if (chosen.length > MAX_FILES) return mistake(`Choose at most ${MAX_FILES} files.`);
    const files = await Promise.all(chosen.map(base64Of)).catch(() => null);
    if (!files) return mistake("A file has changed or gone since you chose it. Choose it again.");
    return saveSettings("PUT", "/certificate", { files, passphrase });
  }

  return (
    <SettingsDialog {...dialog} title="Install the shop's certificate" action="Install" send={send}>
      <p>
        It must be for <strong>{new URL(view.networkStatus.phone.url).hostname}</strong>, as in the
        phones' links. For another name, change the host name under Network first.
      </p>
      <Field
        label="Certificate and chain"
        type="file"
        multiple
        required
        help="One file or several: .pem, .crt, .cer, .p7b or .pfx."
        onChange={(event) => setCertificates([...(event.target.files ?? [])])}
      />
      <Field
        label="Private key"
        type="file"
        help="Not needed if the certificate's file holds it."
        onChange={(event) => setKeys([...(event.target.files ?? [])])}
      />
      <Field
        label="Passphrase"
        type="password"
        autoComplete="new-password"
        help="Only if the key or the .pfx file has one."
        value={passphrase}
        onChange={(event) => setPassphrase(event.target.value)}
      />
    </SettingsDialog>
  );
}
