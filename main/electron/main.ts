import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { app, dialog, Menu, powerSaveBlocker, session } from "electron";
import { denyPermissions } from "./hardening.ts";
import { readLaunch, serveArguments, VERIFIER_FAILED } from "./launch.ts";
import { superviseVerifier } from "./supervisor.ts";
import { openTerminalWindows, type TerminalWindows } from "./terminal-windows.ts";

function pinnedNodePath(): string {
  const folder = dirname(createRequire(import.meta.url).resolve("node/package.json"));
  return join(folder, "bin", process.platform === "win32" ? "node.exe" : "node");
}

const launch = readLaunch(process.env);

async function run(): Promise<void> {
  let windows: TerminalWindows | null = null;
  let staffUrl = "";
  const verifier = superviseVerifier({
    nodePath: launch?.nodePath ?? pinnedNodePath(),
    args: serveArguments(launch?.serveFlags ?? []),
    onReady(addresses): void {
      staffUrl = addresses.staffUrl;
      windows?.follow();
    },
  });
  app.on("second-instance", () => windows?.raise());
  app.once("will-quit", (event) => {
    event.preventDefault();
    void verifier.stop().then(() => app.exit(0));
  });

  const [start] = await Promise.all([verifier.firstStart, app.whenReady()]);
  if (!start.ok) {
    dialog.showErrorBox("Grainpass could not start", start.message);
    app.exit(VERIFIER_FAILED);
    return;
  }
  denyPermissions(session.defaultSession);
  powerSaveBlocker.start("prevent-display-sleep");
  windows = openTerminalWindows(() => staffUrl);
}

// The lock below belongs to the profile, which makes it one terminal per data folder.
if (launch) app.setPath("userData", launch.profileFolder);
// A display's colour profile would change the challenge's pixel values.
app.commandLine.appendSwitch("force-color-profile", "srgb");
// macOS takes copy, paste and quit from the menu. Elsewhere it only offers zoom and reload.
Menu.setApplicationMenu(
  process.platform === "darwin"
    ? Menu.buildFromTemplate([{ role: "appMenu" }, { role: "editMenu" }])
    : null,
);

// Not awaited: Electron becomes ready only after this module has finished loading.
if (app.requestSingleInstanceLock()) void run();
else app.quit();
