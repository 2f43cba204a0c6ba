import type { Rows } from "./roles.ts";

export const AUDIT_ROUTES: Rows = {};
