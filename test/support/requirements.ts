import { existsSync, readdirSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";

/** Real photos, which are not part of the project. See docs/development.md. */
export const DATA =
  process.env.GRAINPASS_DATA ?? resolve(import.meta.dirname, "../../../shared/data");

/** The path of the first of these programs that is installed. */
const installed = (...names) =>
  names
    .flatMap((name) =>
      (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)),
    )
    .find((path) => existsSync(path));

/** The headless shell is the same Chromium without its own windows, which cost more than the pages. */
export const CHROMIUM = installed("chromium-headless-shell", "chromium", "chromium-browser");
/** Debian puts it where only root's PATH looks. */
export const NGINX = installed("nginx") ?? ["/usr/sbin/nginx"].find((path) => existsSync(path));
/** For browsers with their own windows. */
const DESKTOP = ["Xvfb", "openbox", "xdotool", "certutil", "chromium", "firefox-esr"];

function missing(what, present) {
  if (present) return false;
  if (process.env.CI) throw new Error(`${what} is missing, and tests may not skip in CI.`);
  process.stderr.write(`NOTICE: skipping tests that need ${what}, which is missing.\n`);
  return true;
}

/** For `describe.skipIf(lacksData())`. */
export const lacksData = () => missing(`the photos in ${DATA}`, existsSync(join(DATA, "cameras")));
export const lacksChromium = () => missing("Chromium on the PATH", CHROMIUM !== undefined);
export const lacksPostgres = () => missing("PostgreSQL", process.env.GRAINPASS_TEST_POSTGRES);
export const lacksNginx = () => missing("nginx", NGINX !== undefined);
export const lacksDesktop = () =>
  DESKTOP.some((name) => missing(`${name} on the PATH`, installed(name)));

/** The paths of one device's photos whose names start with `prefix`, in order. */
export function photosOf(device, prefix = "") {
  const folder = join(DATA, "cameras", device);
  return readdirSync(folder)
    .filter((name) => name.startsWith(prefix))
    .sort()
    .map((name) => join(folder, name));
}

/** The devices with featureless photos, which can lend their noise to the simulator. */
export const FLAT_DEVICES = ["galaxy-j3", "galaxy-s3", "iphone-4", "nikon-d70-a", "nikon-d70-b"];
