import type { App, Session, WebContents } from "electron";
import { mayShow } from "./navigation.ts";

/**
 * The pages need no camera, device or notification. Staff may copy a key or a code. Choosing a file
 * for an import takes no permission.
 */
export function denyPermissions(session: Session, staffUrl: () => string): void {
  const allows = (contents: WebContents | null, permission: string): boolean =>
    permission === "clipboard-sanitized-write" &&
    mayShow("cashier", contents?.getURL() ?? "", staffUrl());
  session.setPermissionRequestHandler((contents, permission, answer) =>
    answer(allows(contents, permission)),
  );
  session.setPermissionCheckHandler(allows);
  session.setDevicePermissionHandler(() => false);
  // The spell checker would fetch dictionaries from the internet.
  session.setSpellCheckerEnabled(false);
  session.setSpellCheckerLanguages([]);
}

export function confine(contents: WebContents, isAllowed: (url: string) => boolean): void {
  function guard(event: { url: string; preventDefault(): void }): void {
    if (!isAllowed(event.url)) event.preventDefault();
  }
  contents.on("will-frame-navigate", guard);
  contents.on("will-redirect", guard);
  contents.on("will-attach-webview", (event) => event.preventDefault());
  contents.setWindowOpenHandler(() => ({ action: "deny" }));
}

/** Electron refuses such a certificate without a word, which would leave an empty window. */
export function explainUntrustedCertificate(app: App, fail: (message: string) => void): void {
  app.once("certificate-error", (_event, _contents, url, error) =>
    fail(
      `This machine does not trust the certificate of ${new URL(url).origin} (${error}). ` +
        "Use the address that the certificate names, and give the verifier a certificate " +
        "that this machine trusts.",
    ),
  );
}
