import { type SqlBool, sql } from "kysely";
import type { PreviewRow } from "../../contract/customer-import.ts";
import { type CustomerDetails, DETAIL_FIELDS } from "../../contract/customers.ts";
import { CUSTOMER_COLUMNS } from "../../store/accounts.ts";
import type { CardDigest } from "../../store/cards.ts";
import { isPostgres } from "../../store/dialect.ts";
import type { Db } from "../../store/schema.ts";
import { belongsHere } from "../../store/shop-customers.ts";
import { type FileRow, failedRow } from "./rows.ts";

/** What a row would do to the database as it is now. */
export interface Plan {
  /** With the details that the customer would then have. */
  readonly preview: PreviewRow;
  /** Null for a new customer. */
  readonly accountId: string | null;
  readonly fields: readonly (keyof CustomerDetails)[];
  readonly newCards: readonly CardDigest[];
}

type Stored = CustomerDetails & { readonly id: string; readonly own: SqlBool };

const MAX_LOST_ZEROS = 8;

/** What an account may have been, before a spreadsheet took it for a number. */
function paddedForms({ account, keptZeros }: FileRow): string[] {
  if (keptZeros || !/^[1-9]\d*$/.test(account)) return [];
  return Array.from({ length: MAX_LOST_ZEROS }, (_, at) => "0".repeat(at + 1) + account);
}

function refusal(row: FileRow): Plan {
  const preview = { ...row, outcome: "error", cards: [], changes: [] } as const;
  return { preview, accountId: null, fields: [], newCards: [] };
}

/** An empty cell leaves what is stored, so that a file with fewer columns loses nothing. */
function planRow(row: FileRow, accounts: Map<string, Stored>, owners: Map<string, string>): Plan {
  if (row.error) return refusal(row);
  const stored = accounts.get(row.account);
  if (stored && !stored.own) {
    const error =
      "Another shop of the chain has a customer with this account. " +
      "If this is someone else, give them another account. If not, delete the row.";
    return refusal(failedRow(row, row.account, error));
  }
  if (!stored && paddedForms(row).some((name) => accounts.get(name)?.own)) {
    const error =
      "This account exists with zeros in front, which a spreadsheet may have dropped. " +
      "Put them back or, if this is another customer, add them by hand first.";
    return refusal(failedRow(row, row.account, error));
  }
  const taken = row.cards.some(({ hash }) => owners.has(hash) && owners.get(hash) !== stored?.id);
  if (taken) {
    const error =
      "The card belongs to another customer. Search for its number, and remove it there.";
    return refusal(failedRow(row, row.account, error));
  }
  const fields = DETAIL_FIELDS.filter((field) => row[field] && row[field] !== stored?.[field]);
  const newCards = row.cards.filter(({ hash }) => !owners.has(hash));
  const changes = newCards.length > 0 ? [...fields, "cards" as const] : fields;
  const outcome = changes.length > 0 ? "update" : "unchanged";
  const preview: PreviewRow = {
    ...row,
    fullName: row.fullName ?? stored?.fullName ?? null,
    email: row.email ?? stored?.email ?? null,
    telephone: row.telephone ?? stored?.telephone ?? null,
    cards: row.cards.map(({ lastFour }) => lastFour).sort(),
    outcome: stored ? outcome : "new",
    changes: stored ? changes : [],
  };
  return { preview, accountId: stored?.id ?? null, fields, newCards };
}

export async function planBatch(db: Db, batch: string): Promise<Plan[]> {
  const rows = JSON.parse(batch) as FileRow[];
  const names = rows.flatMap((row) => [row.account, ...paddedForms(row)]);
  const hashes = rows.flatMap(({ cards }) =>
    cards.flatMap(({ hash, formerHash }) => (formerHash ? [hash, formerHash] : hash)),
  );
  const accounts = await db
    .selectFrom("accounts")
    .select(CUSTOMER_COLUMNS)
    .select(sql<SqlBool>`${belongsHere(db)}`.as("own"))
    .where("name", "in", names)
    // Another shop may be changing or erasing a customer whom the two share.
    .$if(db.isTransaction && isPostgres(db), (query) => query.forNoKeyUpdate("accounts"))
    .execute();
  const known = db.selectFrom("cards").select(["card_hash", "account_id"]);
  const cards = hashes.length > 0 ? await known.where("card_hash", "in", hashes).execute() : [];
  const stored = new Map(accounts.map((account) => [account.account, account]));
  const owners = new Map(cards.map((card) => [card.card_hash, card.account_id]));
  const asStored = ({ formerHash, ...card }: CardDigest): CardDigest =>
    formerHash && owners.has(formerHash) ? { ...card, hash: formerHash } : card;
  return rows.map((row) => planRow({ ...row, cards: row.cards.map(asStored) }, stored, owners));
}
