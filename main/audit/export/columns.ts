import { minorDigits } from "../../contract/currency.ts";
import type { DescribedRow } from "../browse/rows.ts";
import type { ShopClock, WallTime } from "./shop-clock.ts";

export interface Money {
  readonly minor: number;
  readonly digits: number;
}

export type Cell = string | number | Money | WallTime | null;

interface Column {
  readonly title: string;
  /** In characters, for xlsx. */
  readonly width: number;
  cell(row: DescribedRow, clock: ShopClock): Cell;
}

/** Whatever the database holds in a column for text is written as text. */
function textColumn(title: string, width: number, field: keyof DescribedRow): Column {
  return { title, width, cell: (row) => (row[field] === null ? null : String(row[field])) };
}

function offsetOf(row: DescribedRow, clock: ShopClock): Cell {
  const time = clock(row.at_ms);
  // Without the letters it would begin as a formula does.
  return time && `UTC${time.offset}`;
}

/** Only in a session's first row, so that the column can be added up. */
function amountOf({ event, amountMinor: minor, currency }: DescribedRow): Cell {
  if (event !== "session-started") return null;
  if (minor === null || !Number.isSafeInteger(minor) || minor < 0) return null;
  return { minor, digits: minorDigits(currency ?? "") };
}

/** The columns of CSV and xlsx. */
export const COLUMNS: readonly Column[] = [
  { title: "Row", width: 9, cell: (row) => row.seq },
  { title: "Time", width: 20, cell: (row, clock) => clock(row.at_ms) },
  { title: "Time zone", width: 12, cell: offsetOf },
  textColumn("Event", 20, "event"),
  textColumn("By", 16, "actorName"),
  textColumn("Lane", 8, "lane"),
  textColumn("Cashier", 16, "cashierName"),
  textColumn("Account", 20, "accountName"),
  textColumn("Kind", 8, "kind"),
  { title: "Amount", width: 12, cell: amountOf },
  textColumn("Currency", 11, "currency"),
  textColumn("Reference", 16, "reference"),
  textColumn("Outcome", 11, "outcome"),
  textColumn("Reason", 18, "reason"),
  textColumn("Detail", 50, "detail"),
  textColumn("Session id", 38, "session_id"),
  textColumn("Account id", 38, "account_id"),
  textColumn("Actor id", 44, "actor"),
  textColumn("Hash", 66, "hash"),
];

/** By moving the point, since a division would round large amounts. */
export function decimalText({ minor, digits }: Money, point: string): string {
  const text = String(minor).padStart(digits + 1, "0");
  return digits === 0 ? text : `${text.slice(0, -digits)}${point}${text.slice(-digits)}`;
}

/** What a spreadsheet may skip, and then a sign that begins a formula, also in its wide and small forms. */
export const FORMULA_START: string = String.raw`[\s\p{Cc}\p{Cf}"]*[=+\-@＝＋－＠﹦﹢﹣﹫−]`;
