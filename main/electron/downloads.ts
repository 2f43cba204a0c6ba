import { basename, extname, join } from "node:path";
import { app, type DownloadItem, dialog, type Session } from "electron";
import { isFromVerifier, isPage } from "./navigation.ts";

function isOfficeFile(item: DownloadItem, pageUrl: string, staffUrl: string): boolean {
  // The chain holds every redirect, and ends with the address that the bytes come from.
  const sources = [item.getInitiatorOrigin(), ...item.getURLChain()];
  return (
    isPage(pageUrl, staffUrl, "office") && sources.every((url) => isFromVerifier(url, staffUrl))
  );
}

/** The office's files are saved where a person chooses. Nothing else is downloaded. */
export function saveOfficeDownloads(session: Session, staffUrl: () => string): void {
  session.on("will-download", (event, item, contents) => {
    if (!isOfficeFile(item, contents?.getURL() ?? "", staffUrl())) {
      event.preventDefault();
      return;
    }
    const name = basename(item.getFilename());
    const extension = extname(name).slice(1);
    item.setSaveDialogOptions({
      title: "Save",
      defaultPath: join(app.getPath("documents"), name),
      // Without a filter, Windows drops the extension from a name that is typed over.
      filters: extension ? [{ name: extension.toUpperCase(), extensions: [extension] }] : [],
      properties: ["createDirectory", "showOverwriteConfirmation"],
    });
    // The shell has no list of downloads in which a broken one would be seen.
    item.on("updated", (_event, state) => {
      if (state !== "interrupted") return;
      item.cancel();
      reportFailure(name);
    });
    item.once("done", (_event, state) => state === "interrupted" && reportFailure(name));
  });
}

function reportFailure(name: string): void {
  void dialog.showMessageBox({
    type: "error",
    message: `${name} was not saved`,
    detail: "Check that the folder has room and that the terminal is running, then try again.",
  });
}
