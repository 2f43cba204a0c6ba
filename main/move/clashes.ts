import { sql } from "kysely";
import { AccountName } from "../contract/session.ts";
import type { Schema } from "../store/schema.ts";
import type { Chain } from "./chain.ts";
import { MoveRefusal, someOf } from "./refusal.ts";
import type { Source } from "./source.ts";
import { batchesOf } from "./tables.ts";

export interface Renaming {
  readonly prefix?: string | undefined;
  /** Also the accounts whose name is free. */
  readonly renameAll?: boolean | undefined;
}

/** Those of `values` that any shop has in that column. */
async function findTaken(
  chain: Chain | null,
  [table, column]: readonly [string, string],
  values: readonly unknown[],
): Promise<string[]> {
  if (!chain) return [];
  const { rows } = await sql<{ value: string }>`select ${sql.id(column)} as value
    from ${sql.id(chain.cluster.schema, table)}
    where ${sql.id(column)} = any(${values}) order by 1`.execute(chain.db);
  return rows.map(({ value }) => value);
}

async function findShared(
  source: Source,
  chain: Chain | null,
  [table, column]: readonly [string, string],
): Promise<string[]> {
  const shared: string[] = [];
  for (const batch of batchesOf(source.rowsOf(table))) {
    const values = batch.map((row) => row[column]);
    shared.push(...(await findTaken(chain, [table, column], values)));
  }
  return shared.sort();
}

/** The audit log names rows by their ids, so a second copy of one cannot be given another. */
export async function requireOwnRows(source: Source, chain: Chain): Promise<void> {
  for (const table of ["staff", "api_keys", "kiosks", "accounts", "sessions"]) {
    if ((await findShared(source, chain, [table, "id"])).length === 0) continue;
    throw new MoveRefusal(
      `The chain already has rows of this folder's table ${table}. Either this shop has been moved ` +
        "under another id, or it and one of the chain's are copies of one folder. " +
        "Only one of them can be in a chain.",
    );
  }
}

/** Only shops with the same keys can be found to share a card. */
export async function requireOwnCards(source: Source, chain: Chain): Promise<void> {
  const holders: string[] = [];
  for (const hash of await findShared(source, chain, ["cards", "card_hash"])) {
    const { name } = await source.db
      .selectFrom("cards")
      .innerJoin("accounts", "accounts.id", "account_id")
      .select("name")
      .where("card_hash", "=", hash)
      .executeTakeFirstOrThrow();
    holders.push(name);
  }
  if (holders.length === 0) return;
  throw new MoveRefusal(
    `Customers of the chain have the same cards as these accounts: ${someOf(holders.sort())}. ` +
      "Remove each card in one of the two offices.",
  );
}

/** The new name of each account that gets one. Two people are never made one. */
export async function findRenames(
  source: Source,
  chain: Chain | null,
  { prefix, renameAll }: Renaming,
): Promise<Map<string, string>> {
  const own = Array.from(source.rowsOf<Schema["accounts"]>("accounts"), ({ name }) => name).sort();
  const old = renameAll ? own : await findShared(source, chain, ["accounts", "name"]);
  if (old.length === 0) return new Map();
  if (prefix === undefined) {
    throw new MoveRefusal(
      `The chain already has accounts with these names: ${someOf(old)}. They may be other people. ` +
        "Give --prefix TEXT to put that before these names, and --rename-all to put it before all.",
    );
  }
  const renames = new Map(old.map((name) => [name, (prefix + name).normalize("NFC")]));
  const wanted = [...renames.values()];
  const unfit = wanted.filter((name) => AccountName.safeParse(name).data !== name);
  if (unfit.length > 0)
    throw new MoveRefusal(`--prefix gives names that no account can have: ${someOf(unfit)}.`);
  const staying = new Set(own.filter((name) => !renames.has(name)));
  const taken = wanted.filter((name) => staying.has(name));
  taken.push(...(await findTaken(chain, ["accounts", "name"], wanted)));
  if (taken.length === 0) return renames;
  throw new MoveRefusal(`--prefix gives names that are taken too: ${someOf(taken)}.`);
}
