import type { Changes } from "../sessions/changes.ts";
import type { Context } from "../sessions/context.ts";

export type ReaderOptions = Record<never, never>;

export interface CounterReaders {
  close(): Promise<void>;
}

export async function startReaders(
  _context: Context,
  _changes: Changes,
  _options: ReaderOptions = {},
): Promise<CounterReaders> {
  return { close: async () => {} };
}
