import { join } from "node:path";
import { defineConfig } from "vitest/config";

// Threads and child processes start from the source, and would each strip its types and compile it.
process.env.NODE_COMPILE_CACHE ??= join(import.meta.dirname, "node_modules/.cache/compiled");

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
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
