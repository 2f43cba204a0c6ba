import { sql } from "kysely";
import type { Db } from "../schema.ts";
import type { Cluster } from "./cluster.ts";

/** Every verifier's link hears it: in a transaction, once that has committed. */
export async function notify(db: Db, { link }: Cluster, notice: string): Promise<void> {
  await sql`select pg_notify(${link.channel}, ${notice})`.execute(db);
}
