import type { ReactElement } from "react";
import type { KioskSession } from "../../main/contract/session.ts";
import type { KioskState } from "../../main/contract/terminal.ts";
import { Amount } from "../ui/amount.tsx";
import { Icon } from "../ui/icon.tsx";
import { Message } from "../ui/message.tsx";
import { QrCode } from "../ui/qr-code.tsx";
import { Title } from "../ui/title.tsx";

function CertificateAdvice({ host }: { host: string }): ReactElement {
  return (
    <section className="certificate">
      <h2>
        <Icon name="lock" />
        If your phone says “not private”
      </h2>
      <p>
        This till made its own certificate. Check that the address is <b>{host}</b>, then tap:
      </p>
      <dl>
        <dt>iPhone</dt>
        <dd>Show Details, then “visit this website”</dd>
        <dt>Android</dt>
        <dd>Advanced, then Proceed</dd>
      </dl>
    </section>
  );
}

export function PairingScreen({
  kiosk,
  session,
}: {
  kiosk: KioskState;
  session: KioskSession;
}): ReactElement {
  if (session.signInPhone) {
    return (
      <Message title="Scan the code in the office" tone="warn" icon="phone">
        <p className="muted">A member of staff is setting up a phone for signing in.</p>
      </Message>
    );
  }
  const purpose = session.selfService ? "Open an account" : "Enrol your phone";
  return (
    <div className="split">
      <div className="pairing">
        {session.kind === "enrol" && <p className="purpose">{purpose}</p>}
        <Amount session={session} locale={kiosk.shop.locale} />
        <Title>Scan with your phone's camera</Title>
        <p className="muted">Be on the shop's Wi-Fi. No app is needed.</p>
        {kiosk.selfSigned && <CertificateAdvice host={new URL(session.phoneUrl).hostname} />}
      </div>
      <QrCode text={session.phoneUrl} label="QR code that opens this session on your phone" />
    </div>
  );
}
