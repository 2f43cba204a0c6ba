import type { Command } from "commander";
import { addStoreOptions } from "./data-option.ts";
import { encodingOption } from "./encoding-option.ts";
import type { TacImportOptions } from "./tac/import.ts";

export function registerTac(program: Command): void {
  const tac = program
    .command("tac")
    .description("manage the table of phone models that IMEIs are compared with");
  addStoreOptions(tac.command("import"))
    .description("replace the table with that in a CSV or xlsx file")
    .argument("<file>", "Osmocom's tacdb.csv, or a table with the columns TAC, Brand and Model")
    .option("--dry-run", "say what the file holds, and write nothing")
    .addOption(encodingOption())
    .option("--sheet <name>", "the sheet to read, if several list TACs")
    .option("--json", "print one JSON object")
    .action(async (file: string, options: TacImportOptions) =>
      (await import("./tac/import.ts")).importTacs(file, options),
    );
}
