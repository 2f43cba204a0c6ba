import type { Migration } from "../../migrations/migration.ts";
import { SHOP_ID, TEXT } from "../columns.ts";

export const SHOP_CUSTOMERS: Migration = {
  name: "which shops a customer belongs to",
  statements: [
    `create table shop_customers (
      ${SHOP_ID} references shops, account_id ${TEXT} references accounts on delete cascade,
      primary key (shop_id, account_id))`,
    "create index shop_customers_by_account on shop_customers (account_id)",
    // However an account comes about, it belongs to the shop in which it did.
    `create function join_first_shop() returns trigger language plpgsql
      set search_path from current as $$
      begin
        insert into shop_customers (account_id) select id from added on conflict do nothing;
        return null;
      end $$`,
    `create trigger accounts_join_first_shop after insert on accounts
      referencing new table as added execute function join_first_shop()`,
    // For an erasure, which looks in every shop.
    `create index sessions_by_browser on sessions ((record ->> 'browserHash'))
      where account_id is null`,
  ],
};
