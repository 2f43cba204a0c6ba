import type { Session, WebContents } from "electron";

/** The pages need no camera, device, notification or download. */
export function denyPermissions(session: Session): void {
  session.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
  session.setPermissionCheckHandler(() => false);
  session.setDevicePermissionHandler(() => false);
  session.on("will-download", (event) => event.preventDefault());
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
