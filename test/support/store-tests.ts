import { existsSync, readFileSync } from "node:fs";
import { dirname, resolve, sep } from "node:path";

const ROOT = resolve(import.meta.dirname, "../..");
const TESTS = resolve(ROOT, "test") + sep;
/** A test gets at a store through one of these. */
const DOORS = ["main/store/open.ts", "main/http/verifier.ts", "test/support/data-folder.ts"].map(
  (path) => resolve(ROOT, path),
);
const IMPORT = /^import type [^;]*;|(?:from |import\(|import )"(\.[^"]*\.ts)"/gm;

/** Whether the file imports a way to a store, itself or through any of the tests' helpers. */
export function reachesStore(path: string): boolean {
  const found = new Set([resolve(ROOT, path)]);
  for (const file of found) {
    if (!file.startsWith(TESTS) || !existsSync(file)) continue;
    for (const [, target] of readFileSync(file, "utf8").matchAll(IMPORT))
      if (target) found.add(resolve(dirname(file), target));
  }
  return DOORS.some((door) => found.has(door));
}
