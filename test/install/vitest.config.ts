import { defineConfig } from "vitest/config";

// What `npm test` leaves out: these need the package registry, or Electron's binary and a display.
export default defineConfig({
  test: {
    include: ["test/install/*.check.ts"],
    reporters: "verbose",
    // These only end a hung test.
    testTimeout: 1_800_000,
    hookTimeout: 900_000,
  },
});
