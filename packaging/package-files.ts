import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { Target } from "./production-packages.ts";

/** Types, source maps, and the C that the prebuilt binaries were made from. */
const UNUSED_FILE = /\.(d\.[cm]?ts|map|c|cc|cpp|h|hpp|gypi?)$/;
/** Only at a package's top. Its own node_modules has entries of its own in the lock. */
const UNUSED_FOLDER = /^(node_modules|tests?|benchmarks?|examples?|\.github)\//;

/** Paths below `folder`, with forward slashes. */
export function filesBelow(folder: string, prefix = ""): string[] {
  return readdirSync(join(folder, prefix), { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesBelow(folder, `${prefix}${entry.name}/`) : [prefix + entry.name],
  );
}

/** better-sqlite3 and node-hid carry every platform's binary, each under a name that says which. */
export function isPrebuild(file: string): boolean {
  return file.startsWith("prebuilds/");
}

function isFor(file: string, { platform, arch }: Target): boolean {
  return new RegExp(`[/-]${platform}-${arch}(/|\\.node$)`).test(file);
}

export function neededFiles(files: readonly string[], target: Target): string[] {
  return files.filter((file) =>
    isPrebuild(file) ? isFor(file, target) : !UNUSED_FILE.test(file) && !UNUSED_FOLDER.test(file),
  );
}
