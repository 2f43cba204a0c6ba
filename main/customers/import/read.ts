import {
  type FileReading,
  type ImportChoices,
  MAX_IMPORT_ROWS,
} from "../../contract/customer-import.ts";
import { asResult, type ReadResult, readTable } from "../../spreadsheet/read.ts";
import { type Cell, type ListKind, tooManyRows } from "../../spreadsheet/table.ts";
import { Unreadable } from "../../spreadsheet/unreadable.ts";
import { digestCard } from "../../store/cards.ts";
import { findHeader, noHeader, readColumns } from "./header.ts";
import { markRoundedCards } from "./rounded-cards.ts";
import { readRows } from "./rows.ts";

/** As many as one transaction writes while the tills wait. */
const BATCH_ROWS = 50;

const CUSTOMERS: ListKind = {
  noun: "customer",
  maxRows: MAX_IMPORT_ROWS,
  ifTooLong: "Split it into several.",
  findHeader,
};

export interface ReadTask extends ImportChoices {
  readonly bytes: Uint8Array;
  readonly cardKey: Uint8Array;
  readonly formerCardKey?: Uint8Array | undefined;
}

export interface CustomerFile extends FileReading {
  readonly rows: number;
  /** Each is a list of `FileRow` in JSON. As objects, they would stall the thread that receives them. */
  readonly batches: readonly string[];
}

async function readFile(task: ReadTask): Promise<CustomerFile> {
  const { bytes, cardKey, formerCardKey, ...choices } = task;
  const { rows: table, ...reading } = await readTable(bytes, choices, CUSTOMERS);
  const header = findHeader(table);
  if (!header) throw noHeader(table);
  const columns = readColumns(header);
  // Files that were joined, and reports with pages, repeat the column names.
  const accountAt = columns.findIndex(({ field }) => field === "account");
  const body = table
    .slice(table.indexOf(header.row) + 1)
    .filter(({ cells }) => !sameText(cells[accountAt], header.row.cells[accountAt]));
  if (body.length === 0) throw new Unreadable("There are no customers below the column names.");
  if (body.length > MAX_IMPORT_ROWS) throw tooManyRows(CUSTOMERS);
  const rows = readRows(markRoundedCards(body, columns), columns, (number) => ({
    ...digestCard({ cards: cardKey }, number),
    ...(formerCardKey && { formerHash: digestCard({ cards: formerCardKey }, number).hash }),
  }));
  const batches = Array.from({ length: Math.ceil(rows.length / BATCH_ROWS) }, (_, index) =>
    JSON.stringify(rows.slice(index * BATCH_ROWS, (index + 1) * BATCH_ROWS)),
  );
  const named = columns.filter(({ title }) => title !== "");
  return { ...reading, columns: named, rows: rows.length, batches };
}

function sameText(a: Cell | undefined, b: Cell | undefined): boolean {
  return typeof a === "string" && typeof b === "string" && a.trim() === b.trim();
}

/** Reads a CSV or xlsx file of customers. It is also the entry of the thread that does so. */
export default function readCustomerFile(task: ReadTask): Promise<ReadResult<CustomerFile>> {
  return asResult(readFile(task));
}
