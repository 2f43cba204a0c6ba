/**
 * The contract's few values that pages need. Importing them would bring zod, whose probe for eval
 * the CSP reports. A test keeps the two in step.
 */
import type { SessionState } from "../../main/contract/session.ts";

export const BOOKMARK_PATH = "/sign-in";
export const DEFAULT_LANE = "1";
export const MAX_LANE_CHARACTERS = 32;
export const MIN_PASSWORD_LENGTH = 10;
export const PIN_DIGITS = { min: 4, max: 8 } as const;
export const DISPLAY_SIDE_PX = { min: 480, max: 16_384 } as const;
export const MAX_PHOTO_BYTES = 40 * 1024 * 1024;
export const TOO_MANY_BYTES_HINT = "The photo is larger than 40 MB. Use your camera's normal mode.";

export function isOpen(state: SessionState): boolean {
  return state === "waiting" || state === "capturing" || state === "step-up";
}
