import type { Migration } from "./migration.ts";

export const COUNTER: Migration = {
  name: "idempotency keys and bypass codes",
  statements: [],
};
