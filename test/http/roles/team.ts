import type { Rows } from "./roles.ts";

export const TEAM_ROUTES: Rows = {};
