/** Bad input. Its message names the cause, and the command exits with 2. */
export class UsageError extends Error {}
