import { MAX_IMPORT_ROWS, type RowPlace } from "../../contract/customer-import.ts";
import { Unreadable } from "./unreadable.ts";

/** A cell that has a `problem` spoils its row, but only if its column is read. */
export type Cell = string | { readonly problem: string };

export interface TableRow extends RowPlace {
  readonly cells: readonly Cell[];
}

/** How many rows with content may come up to and including the column names. */
export const HEAD_ROWS = 30;

/** Spaces, bare separators and rules such as "-----" count as nothing. */
export function isBlank(cell: Cell | undefined): boolean {
  return cell === undefined || (typeof cell === "string" && !/[\p{L}\p{N}]/u.test(cell));
}

export function tooManyRows(): Unreadable {
  const limit = MAX_IMPORT_ROWS.toLocaleString("en");
  return new Unreadable(`The file has more than ${limit} customers. Split it into several.`);
}

/** Keeps the rows that have content, and stops a file as soon as it has too many. */
export function addRow(rows: TableRow[], row: TableRow): void {
  if (row.cells.every(isBlank)) return;
  if (rows.push(row) > MAX_IMPORT_ROWS + HEAD_ROWS) throw tooManyRows();
}
