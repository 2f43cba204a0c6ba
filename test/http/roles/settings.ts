import type { Rows } from "./roles.ts";

export const SETTINGS_ROUTES: Rows = {};
