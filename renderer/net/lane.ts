import { DEFAULT_LANE } from "./limits.ts";

export const LANE: string =
  new URLSearchParams(location.search).get("lane")?.trim() || DEFAULT_LANE;
