import type { Rows } from "./roles.ts";

export const READERS_ROUTES: Rows = {};
