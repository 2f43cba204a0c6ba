import { type SelectQueryBuilder, type SqlBool, sql } from "kysely";
import { secretNumberIn } from "../contract/card-text.ts";
import type { CustomerPage, CustomerSearch, CustomerSummary } from "../contract/customers.ts";
import { CUSTOMER_COLUMNS } from "../store/accounts.ts";
import { findCardAccount } from "../store/cards.ts";
import { lookUpCard } from "../store/moved-hashes.ts";
import type { Store } from "../store/open.ts";
import type { Db, Schema } from "../store/schema.ts";
import { fold, searchText } from "../store/search-text.ts";
import { belongsHere, isElsewhere } from "../store/shop-customers.ts";

export const PAGE_SIZE = 25;
/** Each word is a further test of every account. */
const MAX_WORDS = 8;
const FILL_ROWS = 100;

function ownAccounts(db: Db): SelectQueryBuilder<Schema, "accounts", object> {
  return db.selectFrom("accounts").where(belongsHere(db));
}

/** For the accounts of a data folder from before there was a search. */
async function fillSearchText(db: Db): Promise<void> {
  const unfilled = (from: Db) =>
    ownAccounts(from).select(CUSTOMER_COLUMNS).where("search_text", "is", null);
  while (await unfilled(db).limit(1).executeTakeFirst()) {
    await db.transaction().execute(async (tx) => {
      for (const row of await unfilled(tx).limit(FILL_ROWS).execute()) {
        const filled = { search_text: searchText(row) };
        await tx
          .updateTable("accounts")
          .set(filled)
          .where("id", "=", row.id)
          .where("search_text", "is", null)
          .execute();
      }
    });
  }
}

/** Whose account or card is just this text. "12" would else be lost among all that hold a 12. */
async function findExactIds(store: Store, text: string): Promise<string[]> {
  const { db } = store;
  const named = await ownAccounts(db).select("id").where("name", "=", text).execute();
  const owner = await findCardAccount(db, await lookUpCard(store, secretNumberIn(text) ?? text));
  const holders = owner && !(await isElsewhere(db, owner)) ? [owner] : [];
  return [...new Set([...named, ...holders].map(({ id }) => id))];
}

async function summarise(db: Db, ids: string[], nowMs: number): Promise<CustomerSummary[]> {
  if (ids.length === 0) return [];
  const rows = await db
    .selectFrom("accounts")
    .leftJoin("guesses", (join) => join.on("subject", "=", sql<string>`'pin:' || accounts.id`))
    .select([...CUSTOMER_COLUMNS, "next_at_ms"])
    .select((query) =>
      query
        .selectFrom("phones")
        .select((phones) => phones.fn.countAll<number>().as("count"))
        .whereRef("account_id", "=", "accounts.id")
        .as("phones"),
    )
    .where("accounts.id", "in", ids)
    .execute();
  return rows
    .sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id))
    .map(({ next_at_ms, phones, ...row }) => ({
      ...row,
      phones: Number(phones),
      locked: (next_at_ms ?? 0) > nowMs,
    }));
}

/** The customers in whose account or details every word occurs, by name. */
export async function searchCustomers(
  store: Store,
  { text, page }: CustomerSearch,
  nowMs: number,
): Promise<CustomerPage> {
  const { db } = store;
  await fillSearchText(db);
  const exactIds = await findExactIds(store, text.trim().normalize("NFC"));
  // On SQLite both queries read the one index and nothing else.
  let matches = ownAccounts(db);
  for (const word of fold(text).match(/\S+/g)?.slice(0, MAX_WORDS) ?? []) {
    const pattern = `%${word.replace(/[!%_]/g, "!$&")}%`;
    matches = matches.where(sql<SqlBool>`search_text like ${pattern} escape '!'`);
  }
  if (exactIds.length > 0) matches = matches.where("id", "not in", exactIds);
  const { count } = await matches
    .select(({ fn }) => fn.countAll<number>().as("count"))
    .executeTakeFirstOrThrow();
  const first = page === 0 ? exactIds : [];
  const offset = Math.max(0, page * PAGE_SIZE - exactIds.length);
  const listed = matches.select("id").orderBy("search_text").orderBy("id").offset(offset);
  const limit = Math.min(PAGE_SIZE - first.length, Number(count) - offset);
  const rest = limit > 0 ? await listed.limit(limit).execute() : [];
  const total = Number(count) + exactIds.length;
  const customers = await summarise(db, [...first, ...rest.map(({ id }) => id)], nowMs);
  return { customers, total, pages: Math.ceil(total / PAGE_SIZE) };
}
