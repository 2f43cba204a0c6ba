import type { ReactElement } from "react";
import { Dialog } from "../../ui/dialog.tsx";
import { QrCode } from "../../ui/qr-code.tsx";
import { Button, type DialogProps } from "./card.tsx";

export function BookmarkDialog({ overview: { bookmarkUrl }, onClose }: DialogProps): ReactElement {
  return (
    <Dialog title="Bookmark this on your phone" onClose={onClose}>
      <div className="bookmark">
        <QrCode text={bookmarkUrl} label="QR code of the page to bookmark" />
        <ol className="numbered">
          <li>Scan this code, or type the address below.</li>
          <li>Open it in the browser with which you set the phone up, and not in a private tab.</li>
          <li>Bookmark the page.</li>
        </ol>
      </div>
      <p className="secret">{bookmarkUrl}</p>
      <p>
        At each sign-in, enter your password, open the bookmark, and photograph the computer's
        browser with its address bar. Never follow a code or link that a sign-in page offers
        instead.
      </p>
      <Button look="primary" onClick={onClose}>
        Done
      </Button>
    </Dialog>
  );
}
