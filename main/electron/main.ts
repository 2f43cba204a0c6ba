import { existsSync, mkdirSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { app, dialog, Menu, powerSaveBlocker, session } from "electron";
import { saveOfficeDownloads } from "./downloads.ts";
import { denyPermissions, explainUntrustedCertificate } from "./hardening.ts";
import { installedVerifier } from "./installed.ts";
import { readLaunch, serveArguments, VERIFIER_FAILED } from "./launch.ts";
import { presentPass } from "./pass.ts";
import { chooseMode, type Mode, SERVICE_LINK } from "./shell-flags.ts";
import { type Supervision, superviseVerifier } from "./supervisor.ts";
import { openTerminalWindows, type TerminalWindows } from "./terminal-windows.ts";

const launch = readLaunch(process.env);

function pinnedNodePath(): string {
  const folder = dirname(createRequire(import.meta.url).resolve("node/package.json"));
  return join(folder, "bin", process.platform === "win32" ? "node.exe" : "node");
}

function verifierCommand(serveFlags: readonly string[]): Supervision {
  if (app.isPackaged) return installedVerifier(process.resourcesPath, serveFlags, process.env);
  return { nodePath: launch?.nodePath ?? pinnedNodePath(), args: serveArguments(serveFlags) };
}

function fail(message: string): void {
  dialog.showErrorBox("Grainpass could not start", message);
  app.exit(VERIFIER_FAILED);
}

function show(staffUrl: () => string): TerminalWindows {
  denyPermissions(session.defaultSession, staffUrl);
  saveOfficeDownloads(session.defaultSession, staffUrl);
  powerSaveBlocker.start("prevent-display-sleep");
  const windows = openTerminalWindows(staffUrl);
  app.on("second-instance", windows.raise);
  return windows;
}

async function runOwnVerifier(serveFlags: readonly string[]): Promise<void> {
  let windows: TerminalWindows | null = null;
  let staffUrl = "";
  const verifier = superviseVerifier({
    ...verifierCommand(serveFlags),
    onReady(addresses): void {
      staffUrl = addresses.staffUrl;
      void app.whenReady().then(() => presentPass(session.defaultSession, addresses));
      windows?.follow();
    },
  });
  app.once("will-quit", (event) => {
    event.preventDefault();
    void verifier.stop().then(() => app.exit(0));
  });

  const [start] = await Promise.all([verifier.firstStart, app.whenReady()]);
  if (start.ok) windows = show(() => staffUrl);
  else fail(start.message);
}

async function run(mode: Mode): Promise<void> {
  if (mode.type === "own-verifier") return runOwnVerifier(mode.serveFlags);
  await app.whenReady();
  if (mode.type === "refused") return fail(mode.message);
  explainUntrustedCertificate(app, fail);
  show(() => mode.staffUrl);
}

// The lock below belongs to the profile, which makes it one terminal per data folder or per user.
// On macOS, Electron's own choice of profile would be the verifier's data folder.
const profileFolder = launch?.profileFolder ?? join(app.getPath("appData"), "grainpass-terminal");
mkdirSync(profileFolder, { recursive: true, mode: 0o700 });
app.setPath("userData", profileFolder);
// A display's colour profile would change the challenge's pixel values.
app.commandLine.appendSwitch("force-color-profile", "srgb");
if (app.isPackaged) {
  // No fuse covers these, and either would hand out a signed-in page.
  app.commandLine.removeSwitch("remote-debugging-port");
  app.commandLine.removeSwitch("remote-debugging-pipe");
}
// macOS takes copy, paste and quit from the menu. Elsewhere it only offers zoom and reload.
Menu.setApplicationMenu(
  process.platform === "darwin"
    ? Menu.buildFromTemplate([{ role: "appMenu" }, { role: "editMenu" }])
    : null,
);

const mode: Mode = launch
  ? { type: "own-verifier", serveFlags: launch.serveFlags }
  : chooseMode(process.argv.slice(1), existsSync(SERVICE_LINK));

// Not awaited: Electron becomes ready only after this module has finished loading.
if (app.requestSingleInstanceLock()) void run(mode);
else app.quit();
