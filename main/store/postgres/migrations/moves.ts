import type { Migration } from "../../migrations/migration.ts";
import { TEXT } from "../columns.ts";

export const MOVES: Migration = {
  name: "shops that came from SQLite",
  statements: [
    `create table moves (
      shop ${TEXT} primary key references shops, moved_at_ms bigint not null,
      source_digest text not null, sealed_keys bytea)`,
  ],
};
