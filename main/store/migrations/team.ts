import type { Migration } from "./migration.ts";

export const TEAM: Migration = {
  name: "staff, keys and kiosks",
  statements: [],
};
