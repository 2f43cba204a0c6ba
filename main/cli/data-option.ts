import { resolve } from "node:path";
import { type Command, Option } from "commander";
import envPaths from "env-paths";
import type { StoreOptions } from "../store/place.ts";
import { FIRST_SHOP } from "../store/shop-scope.ts";
import { StartupError } from "../store/startup-error.ts";
import { UsageError } from "./usage-error.ts";

const DEFAULT_DATA_DIR = envPaths("grainpass", { suffix: "" }).data;

export function dataOption(): Option {
  return new Option("--data <dir>", "the folder for the database and the keys").default(
    DEFAULT_DATA_DIR,
  );
}

/** A problem that the operator can put right ends the command with its message, not a stack. */
export function asUsageError(error: unknown): never {
  throw error instanceof StartupError ? new UsageError(error.message) : error;
}

/** As Commander gives the options that `addStoreOptions` adds. */
export interface StoreFlags {
  readonly data: string;
  readonly database?: string | undefined;
  readonly keys?: string | undefined;
  readonly shop?: string | undefined;
}

/** Where the store is, without the choice of a shop in it. */
export function addDatabaseOptions(command: Command): Command {
  return command.addOption(dataOption()).addOption(databaseOption()).addOption(keysOption());
}

export function keysOption(): Option {
  return new Option("--keys <file>", "the key file (default: keys.json in the data folder)");
}

export function databaseOption(): Option {
  const option = new Option("--database <url>", "a postgres:// address, in place of SQLite");
  return option.env("GRAINPASS_DATABASE");
}

/** For a command that works on a shop in SQLite and in PostgreSQL alike. */
export function addStoreOptions(command: Command): Command {
  return addDatabaseOptions(command).option(
    "--shop <id>",
    `on PostgreSQL, the shop (default: ${FIRST_SHOP})`,
  );
}

export function storeOptionsOf({ database, keys, shop }: StoreFlags): StoreOptions {
  return { database, keysFile: keys === undefined ? undefined : resolve(keys), shop };
}
