import { POSTGRES_BIN, startPostgres } from "./postgres.ts";

/** Starts one server for the whole run, unless the environment names one. */
export default async function setup() {
  if (process.env.GRAINPASS_TEST_POSTGRES || !POSTGRES_BIN) return;
  const server = await startPostgres(["fsync=off", "full_page_writes=off", "autovacuum=off"]);
  process.env.GRAINPASS_TEST_POSTGRES = server.url;
  return () => server.close();
}
