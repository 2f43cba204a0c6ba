import { type ReactElement, useState } from "react";
import type { SettingsView } from "../../../main/contract/settings.ts";
import { When } from "../when.tsx";
import { type CardProps, SettingsCard } from "./card.tsx";
import { CertificateForm } from "./certificate-form.tsx";
import { saveSettings } from "./save.ts";
import { SettingsDialog } from "./settings-dialog.tsx";

export function CertificateCard(props: CardProps<SettingsView>): ReactElement {
  const { view, shop, mayChange, reload } = props;
  const { inUse, own, selfSigned, problems } = view.certificate;
  const [removing, setRemoving] = useState(false);
  const shown = inUse === "own" ? own : selfSigned;
  const kind = inUse === "own" ? `The shop's own, from ${own?.issuer}` : "Self-signed";
  const staffHost = view.networkStatus.staff && new URL(view.networkStatus.staff.url).hostname;
  const tillsGetAnother =
    inUse === "own" && staffHost && staffHost !== new URL(view.networkStatus.phone.url).hostname;
  const fingerprint = (text = ""): ReactElement => <code className="fingerprint">{text}</code>;
  return (
    <SettingsCard
      {...props}
      title="Certificate"
      verb="Install"
      wide
      Form={CertificateForm}
      facts={[
        ["In use", kind],
        ["For", shown?.names.join(", ")],
        ["Valid until", shown && <When key="end" atMs={shown.validToMs} shop={shop} time="none" />],
        ["SHA-256 fingerprint", fingerprint(shown?.fingerprint)],
        ...(tillsGetAnother
          ? [["Self-signed, for tills", fingerprint(selfSigned?.fingerprint)] as const]
          : []),
      ]}
    >
      <p className="aside">
        {inUse === "self-signed" &&
          "Phones warn about a self-signed certificate until the shop installs its own. Other tills can be told to trust it. "}
        A renewal tool can put <code>fullchain.pem</code> and <code>privkey.pem</code> into{" "}
        <code>{view.certificateFolder}</code>. They are taken within a minute.
      </p>
      <div className="actions">
        {(inUse === "self-signed" || tillsGetAnother) && (
          <a className="button" href="/api/v1/office/settings/self-signed.crt" download>
            Download for other tills
          </a>
        )}
        {mayChange && (own || problems.length > 0) && (
          <button type="button" className="button danger" onClick={() => setRemoving(true)}>
            Go back to self-signed
          </button>
        )}
      </div>
      {removing && (
        <SettingsDialog
          title="Go back to the self-signed certificate?"
          action="Delete the shop's certificate"
          dangerous
          reload={reload}
          onClose={() => setRemoving(false)}
          send={() => saveSettings("DELETE", "/certificate")}
        >
          <p>
            The shop's certificate and its key are deleted from the terminal. Phones and other tills
            will show a warning again. If a tool renews the certificate, turn that off as well.
          </p>
        </SettingsDialog>
      )}
    </SettingsCard>
  );
}
