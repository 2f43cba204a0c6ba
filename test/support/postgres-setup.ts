import { ON_POSTGRES } from "./data-folder.ts";
import { POSTGRES_BIN, startPostgres } from "./postgres.ts";

/** Starts one server for the whole run, unless the environment names one. */
export default async function setup() {
  if (process.env.GRAINPASS_TEST_POSTGRES) return;
  if (!POSTGRES_BIN) {
    if (ON_POSTGRES) throw new Error("Install PostgreSQL, or set GRAINPASS_TEST_POSTGRES.");
    return;
  }
  const server = await startPostgres(["fsync=off", "full_page_writes=off", "autovacuum=off"]);
  process.env.GRAINPASS_TEST_POSTGRES = server.url;
  return () => server.close();
}
