import { createHash } from "node:crypto";
import { type Advance, counter, type MoveWatch } from "./progress.ts";
import type { Source } from "./source.ts";
import { batchesOf, SETTINGS, TABLES, type TableName } from "./tables.ts";

export interface TableFacts {
  readonly name: TableName;
  readonly columns: readonly string[];
  readonly rows: number;
  /** Of all its content. */
  readonly digest: string;
}

export interface Inventory {
  readonly tables: readonly TableFacts[];
  /** Of the whole shop. */
  readonly digest: string;
}

export function digestOf(...parts: unknown[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex");
}

function digestTable(source: Source, table: string, advance: Advance): string {
  const hash = createHash("sha256");
  for (const batch of batchesOf(source.rowsOf(table))) {
    const rows = batch.map((row) =>
      Object.values(row).map((value) => {
        if (!(value instanceof Uint8Array)) return value;
        hash.update(value);
        return [value.length];
      }),
    );
    hash.update(JSON.stringify(rows));
    advance(table, batch.length);
  }
  return hash.digest("hex");
}

/** Reads every row. The file's own bytes would not do, since SQLite rearranges them by itself. */
export function takeInventory(source: Source, watch: MoveWatch): Inventory {
  const counted = TABLES.map((name) => ({ name, rows: source.count(name) }));
  const settings = { name: SETTINGS, rows: source.count(SETTINGS) };
  const advance = counter(watch, "Reading", [...counted, settings]);
  const tables = counted.map(({ name, rows }) => ({
    name,
    rows,
    columns: source.columnsOf(name),
    digest: digestTable(source, name, advance),
  }));
  // An empty table does not count, so that the digest outlasts an update that adds one.
  const digests = tables.filter(({ rows }) => rows > 0).map(({ digest }) => digest);
  return { tables, digest: digestOf(digestTable(source, SETTINGS, advance), digests) };
}
