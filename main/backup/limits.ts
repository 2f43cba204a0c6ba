/** What a backup or a restore leaves free on each disk, so that the tills can still write. */
export const SPARE_BYTES = 200_000_000;
/** age's own default. It takes 256 MB for a second or two. */
export const SCRYPT_LOG_N = 18;

/** A machine that has just been switched on opens its tills first, and catches up then. */
export const SETTLE_MS: number = 5 * 60_000;
export const LOOK_EVERY_MS = 60_000;
/** Soon enough to use a drive that is plugged in again, and seldom enough not to fill the log. */
export const RETRY_MS: number = 60 * 60_000;
