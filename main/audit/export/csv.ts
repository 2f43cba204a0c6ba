import { stringify } from "csv-stringify/sync";
import type { Separator } from "../../contract/audit-export.ts";
import type { DescribedRow } from "../browse/rows.ts";
import { type Cell, COLUMNS, decimalText, FORMULA_START } from "./columns.ts";
import { isoTime, type ShopClock } from "./shop-clock.ts";

const DELIMITERS: Readonly<Record<Separator, string>> = { comma: ",", semicolon: ";", tab: "\t" };
/** These write a decimal point, and yet separate lists with a semicolon. */
const SEMICOLON_REGIONS = ["CH", "LI"];

export interface Dialect {
  readonly delimiter: string;
  readonly point: string;
}

/** Excel splits at the system's list separator, which is a semicolon wherever a comma is the point. */
export function dialectOf(locale: string, chosen?: Separator): Dialect {
  const decimalComma = (0.5).toLocaleString(locale, { numberingSystem: "latn" }).includes(",");
  const semicolon =
    decimalComma || SEMICOLON_REGIONS.includes(new Intl.Locale(locale).region ?? "");
  const separator = chosen ?? (semicolon ? "semicolon" : "comma");
  const point = decimalComma && separator !== "comma" ? "," : ".";
  return { delimiter: DELIMITERS[separator], point };
}

/**
 * Puts an apostrophe wherever a formula could begin. A spreadsheet that expects another separator
 * ignores the quotes, so for it a cell also begins after that separator or a line break.
 */
export function formulaGuard(delimiter: string): (text: string) => string {
  const others = ",;\t\r\n".replace(delimiter, "");
  const starts = new RegExp(`^(?=[\\t\\r])|(?<=^|[${others}])(?=${FORMULA_START})`, "gu");
  return (text) => text.replace(starts, "'");
}

export async function* csvChunks(
  batches: AsyncIterable<readonly DescribedRow[]>,
  clock: ShopClock,
  { delimiter, point }: Dialect,
): AsyncGenerator<string> {
  const guard = formulaGuard(delimiter);
  const options = { delimiter, record_delimiter: "\r\n", quoted_match: /[\r\n]/ };
  function text(cell: Cell): string {
    if (cell === null) return "";
    if (typeof cell === "string") return guard(cell);
    if (typeof cell === "number") return String(cell);
    return "minor" in cell ? decimalText(cell, point) : isoTime(cell);
  }
  // Without the byte order mark, Excel reads the file in the system's old code page.
  yield stringify([COLUMNS.map(({ title }) => title)], { ...options, bom: true });
  for await (const rows of batches) {
    const records = rows.map((row) => COLUMNS.map(({ cell }) => text(cell(row, clock))));
    yield stringify(records, options);
  }
}
