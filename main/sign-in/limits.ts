/** For an e-mail to arrive, and a few photos. */
export const SIGN_IN_WAIT_MS: number = 5 * 60_000;
/** From the approval until the waiting browser has come for it. A hidden tab's timers are slow. */
export const COLLECT_MS: number = 2 * 60_000;
/** Each is another chance for a look-alike host to be misread. */
export const MAX_SIGN_IN_PHOTOS = 4;
export const MAX_WRONG_RECOVERY_CODES = 5;
/** For one person in a quarter of an hour, so that a stolen password cannot flood their inbox. */
export const MAX_MAILS = 5;
export const MAIL_WINDOW_MS: number = 15 * 60_000;
/** For a whole exchange with the mail server, however slowly that drips its replies. */
export const MAIL_MS = 20_000;
/** A web site can still ask for a result. After that the audit log alone has it. */
export const KEEP_ENDED_MS: number = 24 * 60 * 60_000;
