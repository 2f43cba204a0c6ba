import { type ReactElement, useState } from "react";
import { Dialog } from "../../ui/dialog.tsx";
import { Button, type DialogProps } from "./card.tsx";

export interface IssuedCodes {
  readonly codes: readonly string[];
}

const WHERE =
  "Each code signs you in once without your phone, after your password. They work only in this browser at this address, and in browsers where you have signed in with this phone.";

function saveText(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "text/plain;charset=utf-8" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  // The browser may ask where to save it before it reads it.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function CodesDialog(props: DialogProps & IssuedCodes): ReactElement {
  const { overview, shop, codes, onClose } = props;
  const [copying, setCopying] = useState("");
  const name = overview.staff.find(({ id }) => id === overview.own.id)?.name;
  const owner = `For ${name} at ${shop.name}, made at ${location.host}.`;
  const text = ["Grainpass recovery codes", owner, WHERE, "", ...codes, ""].join("\r\n");
  const copy = (): Promise<void> =>
    navigator.clipboard.writeText(text).then(
      () => setCopying("Copied."),
      () => setCopying("Select the codes, and copy them."),
    );
  return (
    <Dialog title="Your recovery codes" onClose={onClose}>
      <p className="printed">{owner}</p>
      <p>
        <strong>Keep these now, away from your phone. They cannot be shown again.</strong>
      </p>
      <ul className="secret recovery-codes">
        {codes.map((code) => (
          <li key={code}>{code}</li>
        ))}
      </ul>
      <p>{WHERE}</p>
      <div className="actions">
        <Button onClick={copy}>Copy</Button>
        <Button onClick={() => print()}>Print</Button>
        <Button onClick={() => saveText("grainpass-recovery-codes.txt", text)}>Save</Button>
        <span role="status">{copying}</span>
      </div>
      <Button look="primary" onClick={onClose}>
        I have kept them
      </Button>
    </Dialog>
  );
}
