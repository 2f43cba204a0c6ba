import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";
import { reachesStore } from "./test/support/store-tests.ts";

const ROOT = import.meta.dirname;

// Threads and child processes start from the source, and would each strip its types and compile it.
process.env.NODE_COMPILE_CACHE ??= join(ROOT, "node_modules/.cache/compiled");
// On Linux, huge pages spare the tests' many photos a page fault for every 4 kB.
process.env.GLIBC_TUNABLES ??= "glibc.malloc.hugetlb=1";

/**
 * One short round of the attacks, hostile uploads and crashes that `npm run evaluate` runs at length,
 * killed processes and hung workers, mail servers, the office's sign-in, the installer's folder,
 * and a chain's failures, moves and shops.
 */
const DRILLS =
  /^test\/(attacks\/|cluster\/(drills\/|move|same-results|shops\.|shop-routes)|browser\/office-sign-in|evaluate\/|install\/|http\/(getting-back-in|process|sign-in-mail|faulty-workers)|workers\/pool|address-bar\/end-to-end|browser\/photo-sign-in)/;
/** A file that replaces a module or a global gets a process of its own. The others load the source once. */
const REPLACES = /\bvi\.(mock|doMock|unmock|stubGlobal|useFake)/;

function projectOf(path: string): "drills" | "own" | "shared" {
  if (DRILLS.test(path)) return "drills";
  return REPLACES.test(readFileSync(join(ROOT, path), "utf8")) ? "own" : "shared";
}

/** Signs of a file that takes long, however short it is. */
const SLOW = /launchChromium|(start|shared)Analyst|node:child_process|lacksData/;

/** Ends each project on quick files, so that no core idles while the last one runs. */
class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const isQuick = ({ moduleId }: TestSpecification): number =>
      Number(!SLOW.test(readFileSync(moduleId, "utf8")));
    const projects = Map.groupBy(await super.sort(files), ({ project }) => project.name);
    return [...projects.values()].flatMap((own) => own.sort((a, b) => isQuick(a) - isQuick(b)));
  }
}

/** The tests of a chain are on PostgreSQL in every run. */
function runsAgainOnPostgres(path: string): boolean {
  return !path.startsWith("test/cluster/") && reachesStore(path);
}

/** `--mode postgres` runs the tests that have a store, with every data folder on PostgreSQL. */
export default defineConfig(({ mode }) => {
  if (mode === "postgres") process.env.GRAINPASS_TEST_STORE = "postgres";
  const onPostgres = process.env.GRAINPASS_TEST_STORE === "postgres";
  const paths = globSync("test/**/*.test.ts", { cwd: ROOT })
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => !onPostgres || runsAgainOnPostgres(path));
  const { drills = [], own = [], shared = [] } = Object.groupBy(paths, projectOf);
  return {
    test: {
      projects: [
        { extends: true, test: { name: "own", include: own } },
        { extends: true, test: { name: "shared", include: shared, isolate: false } },
        { extends: true, test: { name: "drills", include: drills } },
      ],
      sequence: { sequencer: SlowFirst },
      globalSetup: ["test/support/postgres-setup.ts"],
      setupFiles: [
        "test/support/cheap-hashes.ts",
        ...(onPostgres ? ["test/support/no-sqlite.ts"] : []),
      ],
      // These only end a hung test. Speed is measured by `npm run bench`.
      testTimeout: 180_000,
      hookTimeout: 180_000,
      expect: { poll: { timeout: 30_000 } },
      // Many tests wait on a browser, a disk or a child process, so a third keeps two cores busy.
      maxWorkers: 3,
      // Node loads the source as it does in a worker thread, so pixel loops run at full speed.
      server: { deps: { external: [/\/main\/(photo|prnu|challenge|simulator)\/.*\.ts$/] } },
    },
  };
});
