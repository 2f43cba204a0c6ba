export function quantile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.round(share * (sorted.length - 1))] ?? Number.NaN;
}

export const count = (items, test) => items.filter(test).length;
export const percent = (part, whole) => (whole ? `${((100 * part) / whole).toFixed(1)} %` : "–");
export const rounded = (value) =>
  Number.isFinite(value) ? Math.round(value).toLocaleString("en") : "–";

/** Prints rows as a Markdown table, ready for docs/. */
export function printTable(title: string, rows: Record<string, unknown>[]): void {
  const columns = Object.keys(rows[0] ?? {});
  const line = (cells) => `| ${cells.join(" | ")} |`;
  const body = rows.map((row) => line(columns.map((column) => row[column])));
  console.log(
    [`\n${title}\n`, line(columns), `|${"---|".repeat(columns.length)}`, ...body].join("\n"),
  );
}
