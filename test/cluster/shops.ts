import { createApiKey } from "../../main/store/api-keys.ts";
import { openStore } from "../../main/store/open.ts";
import { FIRST_SHOP } from "../../main/store/shop-scope.ts";
import { completeFirstRun } from "../../main/store/staff.ts";
import { Customer } from "../http/customer.ts";
import { type AuditRow, firstBrokenSeq } from "../store/audit-chain.ts";
import { FIRST_RUN, type StaffClient, type TestVerifier } from "../support/verifier.ts";
import { alternatingStaff, type Pair } from "./pair.ts";

/** One shop of a pair's chain. All its clients alternate between the verifiers. */
export interface TestShop {
  readonly id: string;
  /** With this shop's till. */
  readonly verifier: TestVerifier;
  /** Signed in. Every shop's manager has the same name and password. */
  readonly manager: StaffClient;
  /** A browser that names this shop, and has no cookie yet. */
  browser(): StaffClient;
  /** The same person and phone, at this shop's till. */
  visitedBy(customer: Customer): Customer;
}

export function addBareShop(pair: Pair, id: string): Promise<unknown> {
  return pair.sql("insert into shops values ($1, 0) on conflict do nothing", id);
}

/** Adds the shop, unless it is the first. */
export async function openShop(pair: Pair, id: string): Promise<TestShop> {
  await addBareShop(pair, id);
  const { db } = await openStore(pair.both.dataDir, { shop: id });
  if (id !== FIRST_SHOP)
    await completeFirstRun(db, { ...FIRST_RUN, shopName: `Bakery ${id}` }, Date.now());
  const key = await createApiKey(db, "till", Date.now()).finally(() => db.destroy());
  const verifier = { ...pair.both, key, staff: alternatingStaff(pair.verifiers, key) };
  function browser(): StaffClient {
    const client = alternatingStaff(pair.verifiers);
    client.headers["grainpass-shop"] = id;
    return client;
  }
  const manager = browser();
  await manager.call("POST", "/sign-in", FIRST_RUN.manager);
  const visitedBy = ({ account, sensor, browser }: Customer): Customer =>
    new Customer(verifier, { account, sensor, browser });
  return { id, verifier, manager, browser, visitedBy };
}

export async function kioskOf(shop: TestShop, lane = "1"): Promise<StaffClient> {
  const { code } = await shop.manager.call("POST", "/office/pairing-codes", { lane });
  const kiosk = shop.browser();
  await kiosk.call("POST", "/kiosk/pair-by-code", { code });
  return kiosk;
}

/** The `cookie` header of a new browser, after this request. */
export async function cookiesAfter(
  client: StaffClient,
  path: string,
  body: object,
): Promise<string> {
  const response = await client.send("POST", path, body);
  if (!response.ok) throw new Error(await response.text());
  return response.headers
    .getSetCookie()
    .map((cookie) => cookie.split(";")[0])
    .join("; ");
}

/** Sends a file to an office's import route. */
export async function uploadList(pair: Pair, shop: TestShop, path: string, text: string) {
  const cookie = await cookiesAfter(shop.browser(), "/sign-in", FIRST_RUN.manager);
  const { staffUrl } = pair.verifiers[0];
  const init = { method: "POST", headers: { cookie, origin: staffUrl }, body: text };
  return (await fetch(`${staffUrl}/api/v1/office${path}`, init)).json();
}

export async function accountIdOf(
  pair: Pair,
  { account }: Pick<Customer, "account">,
): Promise<string> {
  return (await pair.sql("select id from accounts where name = $1", account))[0].id;
}

/** Every row of the database as text, by table. With `shop`, without the rows of other shops. */
export async function readTables(pair: Pair, shop?: string): Promise<Record<string, string[]>> {
  const tables = await pair.sql(
    "select tablename from pg_tables where schemaname = current_schema()",
  );
  const selects = tables.map(
    ({ tablename }) => `select '${tablename}' as name, to_jsonb(t) as row from ${tablename} as t`,
  );
  const rows = await pair.sql(
    `select name, array_agg(row::text order by row::text) as rows
      from (${selects.join(" union all ")}) as everything
      where coalesce(row ->> 'shop_id' = $1, true) group by name`,
    shop ?? null,
  );
  return Object.fromEntries(rows.map(({ name, rows }) => [name, rows]));
}

/** By shop, the first row that breaks its chain of hashes, or null. */
export async function brokenChains(pair: Pair): Promise<Record<string, number | null>> {
  const rows = await pair.sql<AuditRow & { shop_id: string }>(
    "select * from audit_events order by seq",
  );
  const chains = Map.groupBy(rows, ({ shop_id }) => shop_id);
  return Object.fromEntries([...chains].map(([shop, own]) => [shop, firstBrokenSeq(own)]));
}
