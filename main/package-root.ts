import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

function findPackageRoot(folder: string): string {
  if (existsSync(join(folder, "package.json"))) return folder;
  if (dirname(folder) === folder) throw new Error("Grainpass's package.json is missing.");
  return findPackageRoot(dirname(folder));
}

/** The folder that holds package.json, whether this code runs from main/ or from dist/main/. */
export const PACKAGE_ROOT: string = findPackageRoot(import.meta.dirname);

/** Where the build puts the compiled code, the pages and the pixel kernels. */
export const DIST: string = join(PACKAGE_ROOT, "dist");
