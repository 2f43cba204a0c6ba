import { type Command, Option } from "commander";
import { addStoreOptions } from "./data-option.ts";
import type { MoveOptions } from "./move/run.ts";

export function registerMove(program: Command): void {
  const abandon = new Option("--abandon", "delete what an unfinished move has copied");
  addStoreOptions(program.command("move"))
    .description("move a folder's shop from SQLite into PostgreSQL; run it again to resume")
    .option("--prefix <text>", "put this before the account names that the chain already has")
    .option("--rename-all", "put the prefix before all of this shop's account names")
    .option("--dry-run", "say what would be refused or changed, and write nothing")
    .addOption(abandon.conflicts(["prefix", "renameAll", "dryRun"]))
    .option("--json", "print one JSON object")
    .action(async (options: MoveOptions) => (await import("./move/run.ts")).runMove(options));
}
