import type { Context } from "../sessions/context.ts";

/** The result stops it. That comes after the verifier's last audit row. */
export async function startChainUpkeep(
  _context: Context,
  _dataDir: string,
): Promise<() => Promise<void>> {
  return async () => {};
}
