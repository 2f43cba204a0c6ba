/** About 2,500 photos of 12 megapixels. */
export const MAX_TRIAL_BYTES = 10_000_000_000;
/** The database shares the disk, and a session fails if that cannot write. */
export const FREE_DISK_BYTES = 1_000_000_000;
/** Photos waiting for a slow disk. One more is dropped, unless it would be the only one. */
export const MAX_WAITING_BYTES = 100_000_000;
