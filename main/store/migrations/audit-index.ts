import type { Migration } from "./migration.ts";

export const AUDIT_INDEX: Migration = {
  name: "finding audit rows",
  statements: [],
};
