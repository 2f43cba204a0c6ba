import { z } from "zod";
import { DATABASE_FILE, KEY_FILE } from "../store/open.ts";
import { BackupError } from "./error.ts";

export const MANIFEST_FILE = "manifest.json";
export const MAX_MANIFEST_BYTES = 1_000_000;
export const FORMAT = "grainpass-backup";
export const FORMAT_VERSION = 1;

/** What a backup holds besides the database. */
export const SHOP_FILES: readonly string[] = [KEY_FILE, "phone-certificate.pem", "phone-key.pem"];
export const SHOP_FOLDERS: readonly string[] = ["audit", "certificates"];

/** On Windows a colon names a drive or a hidden stream, and dots and spaces at the end are dropped. */
const UNSAFE_PART = process.platform === "win32" ? /[\p{Cc}\\:]|^[. ]*$/u : /[\p{Cc}\\]|^\.{0,2}$/u;

/** Whether a backup may hold this name. None of these leads out of a data folder. */
export function isShopPath(path: string): boolean {
  if (path === DATABASE_FILE || SHOP_FILES.includes(path)) return true;
  const [folder = "", ...parts] = path.split("/");
  return (
    SHOP_FOLDERS.includes(folder) &&
    parts.length > 0 &&
    !parts.some((part) => UNSAFE_PART.test(part))
  );
}

const Label = z.object({ format: z.literal(FORMAT), version: z.int().min(1) });

const Manifest = Label.extend({
  takenAtMs: z.int().min(0).max(8.64e15),
  /** How many migrations the database has had. */
  schema: z.int().min(1),
  files: z.array(
    z.object({ path: z.string(), bytes: z.int().min(0), sha256: z.string().length(64) }),
  ),
});
export type Manifest = z.infer<typeof Manifest>;

export function damaged(cause: string): BackupError {
  return new BackupError("damaged", `The backup is damaged: ${cause}. Try another one.`);
}

export function notABackup(): BackupError {
  return new BackupError("damaged", "This is not a Grainpass backup, or its start is damaged.");
}

export function newer(what: "format" | "schema", found: number, known: number): BackupError {
  return new BackupError(
    "newer",
    `A newer Grainpass made this backup (${what} ${found}; this one knows ${known}). Update Grainpass.`,
  );
}

export function parseManifest(text: string): Manifest {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw notABackup();
  }
  const label = Label.safeParse(json).data;
  if (!label) throw notABackup();
  if (label.version > FORMAT_VERSION) throw newer("format", label.version, FORMAT_VERSION);
  const manifest = Manifest.safeParse(json).data;
  if (!manifest) throw damaged("its manifest is incomplete");
  const paths = manifest.files.map(({ path }) => path);
  const stray = paths.find((path, at) => !isShopPath(path) || paths.indexOf(path) !== at);
  if (stray !== undefined) throw damaged(`it should not list ${JSON.stringify(stray)}`);
  const missing = [DATABASE_FILE, KEY_FILE].find((path) => !paths.includes(path));
  if (missing) throw damaged(`it has no ${missing}`);
  return manifest;
}
