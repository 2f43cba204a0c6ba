import type { Rows } from "./roles.ts";

export const CHAIN_ROUTES: Rows = {};
