// Apart from the schemas, so that a page can use these without zod, which its CSP would report.

export const MAX_REASON_LENGTH = 200;
/** Digits, so that a code can be read out over the telephone and typed on a number pad. */
export const BYPASS_CODE_DIGITS = 9;
export const MAX_BYPASS_MINUTES: number = 7 * 24 * 60;
export const MAX_BYPASS_USES = 20;
/** For each account. Every further one would make a guess likelier to hit. */
export const MAX_LIVE_BYPASS_CODES = 5;
