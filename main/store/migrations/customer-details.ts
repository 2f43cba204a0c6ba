import type { Migration } from "./migration.ts";

export const CUSTOMER_DETAILS: Migration = {
  name: "customers' details",
  statements: [],
};
