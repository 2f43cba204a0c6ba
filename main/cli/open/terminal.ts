import { join } from "node:path";
import { launchEnvironment, serveArguments, VERIFIER_FAILED } from "../../electron/launch.ts";
import { pageUrl } from "../../electron/navigation.ts";
import { type Addresses, superviseVerifier } from "../../electron/supervisor.ts";
import { PACKAGE_ROOT } from "../../package-root.ts";
import { prepareDataFolder } from "../../store/data-folder.ts";
import { asUsageError } from "../data-option.ts";
import {
  appWindowFlags,
  findBrowser,
  hasDisplay,
  prepareProfile,
  sandboxFlags,
} from "./browser.ts";
import { downloadElectron, electronPackageFolder, installedElectron } from "./electron-binary.ts";
import { interruption, whenAborted } from "./interruption.ts";
import { writeStartPage } from "./start-page.ts";
import { startWindowProcess } from "./window-process.ts";

export type WindowChoice = "auto" | "browser" | "none";

export interface Opening {
  readonly dataFolder: string;
  readonly serveFlags: readonly string[];
  readonly window: WindowChoice;
}

const DOWNLOAD_PATIENCE_MS = 20_000;

function say(text: string): void {
  process.stderr.write(`${text}\n`);
}

async function findElectron(dataFolder: string): Promise<string | null> {
  const packageFolder = electronPackageFolder();
  if (!packageFolder) return null;
  const installed = installedElectron(packageFolder);
  if (installed || process.env.ELECTRON_SKIP_BINARY_DOWNLOAD) return installed;
  const downloaded = await downloadElectron({
    packageFolder,
    attemptFile: join(dataFolder, "electron-download-tried"),
    patienceMs: DOWNLOAD_PATIENCE_MS,
    onStart: () => say(`Fetching Electron, for at most ${DOWNLOAD_PATIENCE_MS / 1000} seconds.`),
  });
  if (!downloaded) say("Electron is not installed. `npx install-electron` fetches it.");
  return downloaded;
}

/** The exit code, or null if Electron cannot run on this machine. */
export async function runInElectron(
  binary: string,
  { dataFolder, serveFlags }: Omit<Opening, "window">,
  interrupted: AbortSignal,
): Promise<number | null> {
  const profileFolder = join(dataFolder, "electron-profile");
  const launch = { nodePath: process.execPath, serveFlags: [...serveFlags], profileFolder };
  const shell = startWindowProcess(binary, [PACKAGE_ROOT, ...sandboxFlags()], {
    env: launchEnvironment(launch, process.env),
    output: "inherit",
  });
  void whenAborted(interrupted).then(shell.close);
  const { exitCode, early } = await shell.ended;
  if (interrupted.aborted || exitCode === 0) return 0;
  if (exitCode === VERIFIER_FAILED) return 2;
  if (!early) return exitCode ?? 1;
  say("Electron did not start on this machine.");
  return null;
}

/** Resolves to true if somebody closed the window, and to false if it never opened. */
async function runBrowser(
  browser: string,
  addresses: Addresses,
  dataFolder: string,
  interrupted: AbortSignal,
): Promise<boolean> {
  const profileFolder = join(dataFolder, "browser-profile");
  prepareProfile(profileFolder);
  const window = startWindowProcess(browser, [
    ...appWindowFlags(writeStartPage(profileFolder, addresses), profileFolder),
    "--start-maximized",
  ]);
  void whenAborted(interrupted).then(window.close);
  const { exitCode, early } = await window.ended;
  return interrupted.aborted || (exitCode === 0 && !early);
}

async function runSupervised(
  browser: string | null,
  { dataFolder, serveFlags }: Opening,
  interrupted: AbortSignal,
): Promise<number> {
  const verifier = superviseVerifier({
    nodePath: process.execPath,
    args: serveArguments(serveFlags),
    onCrash: (cause, delayMs) => say(`The verifier ended (${cause}). Restarting in ${delayMs} ms.`),
  });
  try {
    const start = await Promise.race([verifier.firstStart, whenAborted(interrupted)]);
    if (!start || interrupted.aborted) return 0;
    // The verifier has already said why.
    if (!start.ok) return start.exitCode;
    if (browser && (await runBrowser(browser, start.addresses, dataFolder, interrupted))) return 0;
    const url = pageUrl(start.addresses.staffUrl, "cashier");
    say(`No window is open. Open ${url} in a browser on this machine. Ctrl-C stops the terminal.`);
    await whenAborted(interrupted);
    return 0;
  } finally {
    await verifier.stop();
  }
}

/** Runs the terminal until its window is closed or it is interrupted. Resolves to the exit code. */
export async function openTerminal(opening: Opening): Promise<number> {
  await prepareDataFolder(opening.dataFolder).catch(asUsageError);
  const windowed = opening.window !== "none" && hasDisplay(process.env, process.platform);
  const electron =
    windowed && opening.window === "auto" && (await findElectron(opening.dataFolder));
  const interrupted = interruption();
  const exitCode = electron ? await runInElectron(electron, opening, interrupted) : null;
  if (exitCode !== null) return exitCode;
  return runSupervised(
    windowed ? findBrowser(process.env, process.platform) : null,
    opening,
    interrupted,
  );
}
