import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { defineConfig } from "vitest/config";

const ROOT = import.meta.dirname;

// Threads and child processes start from the source, and would each strip its types and compile it.
process.env.NODE_COMPILE_CACHE ??= join(ROOT, "node_modules/.cache/compiled");
// On Linux, huge pages spare the tests' many photos a page fault for every 4 kB.
process.env.GLIBC_TUNABLES ??= "glibc.malloc.hugetlb=1";

/** One short round of the attacks, hostile uploads and crashes that `npm run evaluate` runs at length. */
const DRILLS = /^test\/(attacks|evaluate)\//;
/** A file that replaces a module or a global gets a process of its own. The others load the source once. */
const REPLACES = /\bvi\.(mock|unmock|stub|useFake)/;

function projectOf(path: string): "drills" | "own" | "shared" {
  if (DRILLS.test(path)) return "drills";
  return REPLACES.test(readFileSync(join(ROOT, path), "utf8")) ? "own" : "shared";
}

const paths = globSync("test/**/*.test.ts", { cwd: ROOT }).map((path) =>
  path.replaceAll("\\", "/"),
);
const { drills = [], own = [], shared = [] } = Object.groupBy(paths, projectOf);

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: "own", include: own } },
      { extends: true, test: { name: "shared", include: shared, isolate: false } },
      { extends: true, test: { name: "drills", include: drills } },
    ],
    setupFiles: ["test/support/cheap-hashes.ts"],
    // These only end a hung test. Speed is measured by `npm run bench`.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Many tests wait on a browser, a disk or a child process, so a third keeps two cores busy.
    maxWorkers: 3,
    // Node loads the source as it does in a worker thread, so pixel loops run at full speed.
    server: { deps: { external: [/\/main\/(photo|prnu|challenge|simulator)\/.*\.ts$/] } },
  },
});
