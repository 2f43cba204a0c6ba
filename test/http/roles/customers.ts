import type { Rows } from "./roles.ts";

export const CUSTOMERS_ROUTES: Rows = {};
