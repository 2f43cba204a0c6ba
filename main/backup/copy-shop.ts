import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { copyFile, mkdir, readdir, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import Sqlite from "better-sqlite3";
import { OWNER_ONLY } from "../store/data-folder.ts";
import { DATABASE_FILE, KEY_FILE } from "../store/open.ts";
import { errorCode } from "../store/startup-error.ts";
import { BackupError, readError } from "./error.ts";
import { inspectCopy, isCorruption } from "./inspect.ts";
import {
  FORMAT,
  FORMAT_VERSION,
  isShopPath,
  type Manifest,
  SHOP_FILES,
  SHOP_FOLDERS,
} from "./manifest.ts";

function unsound(cause: string): BackupError {
  const remedy = "The older backups are untouched. Run: grainpass doctor";
  return new BackupError("damaged", `The shop's data is damaged: ${cause}. ${remedy}`);
}

/** Follows links, since a certificate is often one. Returns the files that it copied. */
async function copyTree(from: string, workDir: string, path: string): Promise<string[]> {
  const to = join(workDir, path);
  try {
    const found = await stat(from);
    if (found.isDirectory()) {
      const copied: string[] = [];
      for (const name of await readdir(from))
        copied.push(...(await copyTree(join(from, name), workDir, `${path}/${name}`)));
      return copied;
    }
    // A draft is about to replace its file.
    if (!found.isFile() || path.endsWith(".tmp") || !isShopPath(path)) return [];
    await mkdir(dirname(to), { recursive: true });
    await copyFile(from, to);
    return [path];
  } catch (error) {
    if (errorCode(error) === "ENOENT") return [];
    throw errorCode(error) === "EACCES" ? readError(error, from) : error;
  }
}

/**
 * One read transaction, which in WAL mode holds up no writer. Unlike a copy of the pages, it leaves
 * out what has been deleted.
 */
async function snapshot(dataDir: string, workDir: string): Promise<void> {
  const copy = join(workDir, DATABASE_FILE);
  await writeFile(copy, "", { flag: "wx", mode: OWNER_ONLY });
  const database = new Sqlite(join(dataDir, DATABASE_FILE), { readonly: true });
  try {
    // The copy is only a step on the way, and syncing it would slow the tills' own commits.
    database.pragma("synchronous = OFF");
    database.prepare("vacuum into ?").run(copy);
  } catch (error) {
    throw isCorruption(error) ? unsound("the database cannot be read") : error;
  } finally {
    database.close();
  }
}

async function measure(workDir: string, path: string): Promise<Manifest["files"][number]> {
  const hash = createHash("sha256");
  const file = createReadStream(join(workDir, path));
  for await (const chunk of file) hash.update(chunk);
  return { path, bytes: file.bytesRead, sha256: hash.digest("hex") };
}

/** Copies a running shop into `workDir`, and checks the copy as a restore will. */
export async function copyShop(
  dataDir: string,
  workDir: string,
  nowMs: number,
  keysFile: string = join(dataDir, KEY_FILE),
): Promise<Manifest> {
  const paths: string[] = [];
  // Before the database: checkpoints of rows that the snapshot lacks would look like a cut-off log.
  for (const path of [...SHOP_FILES, ...SHOP_FOLDERS]) {
    const from = path === KEY_FILE ? keysFile : join(dataDir, path);
    paths.push(...(await copyTree(from, workDir, path)));
  }
  await snapshot(dataDir, workDir);
  const inspected = await inspectCopy(workDir);
  if (!inspected.sound) throw unsound(inspected.cause);
  const files: Manifest["files"] = [];
  for (const path of [...paths, DATABASE_FILE]) files.push(await measure(workDir, path));
  const { schema } = inspected;
  return { format: FORMAT, version: FORMAT_VERSION, takenAtMs: Math.floor(nowMs), schema, files };
}
