import type { Rows } from "./roles.ts";

export const TILL_ROUTES: Rows = {};
