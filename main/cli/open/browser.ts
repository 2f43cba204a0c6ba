import { accessSync, constants, existsSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { UsageError } from "../usage-error.ts";

const COMMANDS = [
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
  "microsoft-edge",
];
const MAC_APPS = ["Chromium", "Google Chrome", "Microsoft Edge"];
const WINDOWS_PROGRAMS = [
  "Chromium/Application/chrome.exe",
  "Google/Chrome/Application/chrome.exe",
  "Microsoft/Edge/Application/msedge.exe",
];

export function hasDisplay(environment: NodeJS.ProcessEnv, platform: NodeJS.Platform): boolean {
  if (platform === "win32" || platform === "darwin") return !environment.SSH_CONNECTION;
  return Boolean(environment.DISPLAY || environment.WAYLAND_DISPLAY);
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function usualPlaces(environment: NodeJS.ProcessEnv, platform: NodeJS.Platform): string[] {
  if (platform === "darwin")
    return MAC_APPS.map((app) => `/Applications/${app}.app/Contents/MacOS/${app}`);
  const windows = platform === "win32";
  const folders = windows
    ? [environment.LOCALAPPDATA, environment.PROGRAMFILES, environment["PROGRAMFILES(X86)"]]
    : (environment.PATH ?? "").split(delimiter);
  return (windows ? WINDOWS_PROGRAMS : COMMANDS).flatMap((name) =>
    folders.flatMap((folder) => (folder ? [join(folder, name)] : [])),
  );
}

/** Chromium, Chrome or Edge. GRAINPASS_BROWSER names one that is installed elsewhere. */
export function findBrowser(
  environment: NodeJS.ProcessEnv,
  platform: NodeJS.Platform,
): string | null {
  const named = environment.GRAINPASS_BROWSER;
  if (!named) return usualPlaces(environment, platform).find(isProgram) ?? null;
  if (!isProgram(named))
    throw new UsageError(`${named}: GRAINPASS_BROWSER must be a program's path.`);
  return named;
}

/** Chromium refuses to start as root with its sandbox. Everyone else keeps that protection. */
export function sandboxFlags(userId: number | undefined = process.getuid?.()): string[] {
  return userId === 0 ? ["--no-sandbox"] : [];
}

export function appWindowFlags(url: string, profileFolder: string): string[] {
  return [
    `--app=${url}`,
    `--user-data-dir=${profileFolder}`,
    // A display's colour profile would change the challenge's pixel values.
    "--force-color-profile=srgb",
    "--no-first-run",
    "--no-default-browser-check",
    "--hide-crash-restore-bubble",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    ...sandboxFlags(),
  ];
}

/** A till is shared, so its browser must not offer to remember a manager's password. */
export function prepareProfile(profileFolder: string): void {
  const preferences = join(profileFolder, "Default", "Preferences");
  if (existsSync(preferences)) return;
  mkdirSync(join(profileFolder, "Default"), { recursive: true, mode: 0o700 });
  const settings = { credentials_enable_service: false, translate: { enabled: false } };
  writeFileSync(preferences, JSON.stringify(settings));
}
