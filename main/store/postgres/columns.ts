/** Compared byte by byte, as SQLite does, and so alike on every server. */
export const TEXT = `text collate "C"`;

/** A table with this column is seen through a view that shows only the current shop's rows. */
export const SHOP_ID = `shop_id ${TEXT} not null default current_shop()`;

/** Ciphertext does not compress, so the server need not try. */
export function uncompressed(table: string): string {
  return `alter table ${table} alter column sealed set storage external`;
}
