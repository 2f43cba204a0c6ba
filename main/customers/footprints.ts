import { sql } from "kysely";
import { TYPED_ACCOUNT } from "../store/migrations/audit-index.ts";
import type { Store } from "../store/open.ts";
import type { Db } from "../store/schema.ts";
import { currentShop, inShop } from "../store/shop-scope.ts";
import { BROWSER_HASH, browsersOf, findKioskAttemptIds, findSessionIds } from "./sessions.ts";

/** What one shop holds of a customer. */
export interface Footprint {
  /** Failed self-service enrolments, to which only the customer's own sessions lead. */
  readonly attemptIds: readonly string[];
  readonly sessionIds: readonly string[];
  /** Runs a task in that shop. */
  visit<T>(task: () => Promise<T>): Promise<T>;
}

export interface Footprints {
  readonly here: Footprint;
  readonly elsewhere: readonly Footprint[];
}

interface Found {
  readonly shop_id: string;
  readonly id: string;
}

async function findAttempts(db: Db, accountId: string): Promise<Found[]> {
  const hashes = [...(await browsersOf(db, accountId, "all_sessions"))];
  return db
    .selectFrom("all_sessions")
    .select(["shop_id", "id"])
    .where("account_id", "is", null)
    .where(BROWSER_HASH, "=", sql<string>`any(${hashes})`)
    .where(sql`record -> 'screening'`, "is not", null)
    .where("ended_at_ms", "is not", null)
    .execute();
}

async function findInChain(db: Db, home: string, id: string, name: string): Promise<Footprints> {
  const sessions = db.selectFrom("all_sessions").select(["shop_id", "id"]);
  const named = sessions
    .where("account_id", "is", null)
    .where(sql.raw(TYPED_ACCOUNT), "=", name)
    .where(sql`record -> 'staff'`, "is", null);
  const own = await sessions.where("account_id", "=", id).unionAll(named).execute();
  const attempts = await findAttempts(db, id);
  const others = await db
    .selectFrom("all_shop_customers")
    .select("shop_id")
    .where("account_id", "=", id)
    .union(db.selectFrom("all_photo_sign_ins").select("shop_id").where("account_id", "=", id))
    .execute();
  const idsIn = (shop: string, rows: readonly Found[]): string[] =>
    rows.filter(({ shop_id }) => shop_id === shop).map((row) => row.id);
  const footprint = (shop: string): Footprint => ({
    attemptIds: idsIn(shop, attempts),
    sessionIds: idsIn(shop, own),
    visit: (task) => inShop(shop, task),
  });
  const shops = new Set([...own, ...attempts, ...others].map(({ shop_id }) => shop_id));
  shops.delete(home);
  return { here: footprint(home), elsewhere: [...shops].map(footprint) };
}

/** In the current shop, and in each other that has a trace of the customer. */
export async function findFootprints(
  { db, cluster }: Store,
  accountId: string,
  name: string,
): Promise<Footprints> {
  if (cluster) return findInChain(db, currentShop() ?? cluster.homeShop, accountId, name);
  const here: Footprint = {
    attemptIds: await findKioskAttemptIds(db, accountId),
    sessionIds: await findSessionIds(db, accountId, name),
    visit: (task) => task(),
  };
  return { here, elsewhere: [] };
}
