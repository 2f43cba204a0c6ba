import type { Rows } from "./roles.ts";

export const BACKUP_ROUTES: Rows = {};
