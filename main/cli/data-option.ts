import { Option } from "commander";
import envPaths from "env-paths";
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
