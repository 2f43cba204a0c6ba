import type { FastifyInstance } from "fastify";
import { sql } from "kysely";
import { MIGRATIONS } from "../../store/migrations.ts";
import type { Store } from "../../store/open.ts";
import { POSTGRES_MIGRATIONS, postgresVersion } from "../../store/postgres/migrations.ts";
import { errorsOf } from "../errors.ts";
import type { Terminal } from "../terminal.ts";

export const READINESS_ROUTE = "/readyz";
/** A database that has gone silent would keep the probe waiting for minutes. */
const PATIENCE_MS = 2_000;

const notReady = errorsOf({
  stopping: [503, "This verifier is stopping."],
  "workers-down": [503, "This verifier's workers have stopped. Its log has the cause."],
  "database-unavailable": [503, "The database does not answer, or takes no writes."],
  "other-schema": [503, "The database has the schema of another version of Grainpass."],
});

type Obstacle = Parameters<typeof notReady>[0] | null;

async function askDatabase({ db, cluster }: Store): Promise<Obstacle> {
  if (!cluster) {
    const { rows } = await sql<{ user_version: number }>`pragma user_version`.execute(db);
    return rows[0]?.user_version === MIGRATIONS.length ? null : "other-schema";
  }
  const { rows } = await sql<Record<string, string>>`show transaction_read_only`.execute(db);
  if (rows[0]?.transaction_read_only !== "off") return "database-unavailable";
  const version = await postgresVersion(db, cluster.schema);
  return version === POSTGRES_MIGRATIONS.length ? null : "other-schema";
}

/** Anyone may ask, so all who ask at once share one look at the database. */
const looks = new WeakMap<Store, Promise<Obstacle>>();

function lookAtDatabase(store: Store): Promise<Obstacle> {
  const running = looks.get(store);
  if (running) return running;
  const late = Promise.withResolvers<Obstacle>();
  const timer = setTimeout(() => late.resolve("database-unavailable"), PATIENCE_MS);
  const asked = askDatabase(store).catch((): Obstacle => "database-unavailable");
  const look = Promise.race([asked, late.promise]).finally(() => {
    clearTimeout(timer);
    looks.delete(store);
  });
  looks.set(store, look);
  return look;
}

/** Null if the verifier should be sent work. */
export async function obstacleOf({ drain, analyst, store }: Terminal): Promise<Obstacle> {
  if (drain.announced) return "stopping";
  if (analyst.isUp?.() === false) return "workers-down";
  return lookAtDatabase(store);
}

export function readinessRoute(app: FastifyInstance, terminal: Terminal): void {
  app.get(READINESS_ROUTE, async () => {
    const obstacle = await obstacleOf(terminal);
    if (obstacle) throw notReady(obstacle);
    return { status: "ready" };
  });
}
