import type { Migration } from "./migration.ts";

export const RETENTION: Migration = {
  name: "checkpoints and retention",
  statements: [],
};
