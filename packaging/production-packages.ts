import { readFileSync } from "node:fs";
import { join } from "node:path";

/** In Node's words: `process.platform` and `process.arch`. */
export interface Target {
  readonly platform: string;
  readonly arch: string;
}

interface LockEntry {
  readonly version: string;
  readonly license?: string;
  readonly dev?: boolean;
  readonly os?: readonly string[];
  readonly cpu?: readonly string[];
  readonly libc?: readonly string[];
  readonly dependencies?: Record<string, string>;
  readonly optionalDependencies?: Record<string, string>;
  readonly peerDependencies?: Record<string, string>;
}

export interface ProductionPackage {
  /** As in the lock: `node_modules/a/node_modules/b`. */
  readonly path: string;
  readonly version: string;
  readonly licence: string;
}

/** npm's rule: no `!name` may match, and one plain name must if there is any. */
function admits(names: readonly string[] = [], name: string): boolean {
  if (names.includes(`!${name}`)) return false;
  return names.includes(name) || names.every((other) => other.startsWith("!"));
}

/** Electron exists only for glibc. */
function suits({ os, cpu, libc }: LockEntry, { platform, arch }: Target): boolean {
  return admits(os, platform) && admits(cpu, arch) && admits(libc, "glibc");
}

/** The places where Node looks for `name` from the package at `path`, nearest first. */
function lookupPaths(path: string, name: string): string[] {
  if (path === "") return [`node_modules/${name}`];
  const parent = path.slice(0, Math.max(0, path.lastIndexOf("/node_modules/")));
  return [`${path}/node_modules/${name}`, ...lookupPaths(parent, name)];
}

/** What the verifier can load on `target`, by the lock. The `node` package is only its runtime. */
export function productionPackages(root: string, target: Target): ProductionPackage[] {
  const { packages } = JSON.parse(readFileSync(join(root, "package-lock.json"), "utf8")) as {
    packages: Record<string, LockEntry>;
  };
  const reached = new Set([""]);
  const found: ProductionPackage[] = [];
  for (const from of reached) {
    const { dependencies, optionalDependencies, peerDependencies } = packages[from] as LockEntry;
    const names = Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies });
    for (const name of names.filter((name) => name !== "node")) {
      const path = lookupPaths(from, name).find((candidate) => candidate in packages) ?? "";
      const entry = packages[path] as LockEntry;
      if (reached.has(path) || entry.dev || !suits(entry, target)) continue;
      reached.add(path);
      found.push({ path, version: entry.version, licence: entry.license ?? "see its folder" });
    }
  }
  return found.sort((a, b) => (a.path < b.path ? -1 : 1));
}
