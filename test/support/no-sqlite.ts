import { vi } from "vitest";

// A test that made its data folder in another way would pass on SQLite twice, and nobody would know.
vi.mock("../../main/store/sqlite.ts", async (original) => ({
  ...(await original()),
  connectSqlite(path: string): never {
    throw new Error(
      `${path} was opened in the run on PostgreSQL. Use temporaryFolder() or aboutSqlite().`,
    );
  },
}));
