import type { Command } from "commander";
import type { ImportOptions } from "./customers/import.ts";
import { addStoreOptions, type StoreFlags } from "./data-option.ts";
import { encodingOption } from "./encoding-option.ts";

export function registerCustomers(program: Command): void {
  const customers = program.command("customers").description("manage the shop's customers");
  addStoreOptions(customers.command("import"))
    .description("add and update customers from a CSV or xlsx file")
    .argument("<file>", "a table with a column named Account")
    .option("--dry-run", "say what would happen to each row, and write nothing")
    .option("--skip-errors", "import the good rows of a file that also has bad ones")
    .addOption(encodingOption())
    .option("--sheet <name>", "the sheet to read, if several list customers")
    .option("--json", "print one JSON object")
    .action(async (file: string, options: ImportOptions) =>
      (await import("./customers/import.ts")).importCustomers(file, options),
    );
  addStoreOptions(customers.command("compact"))
    .description("rewrite the database, so that its unused space holds no trace of erased data")
    .action(async (flags: StoreFlags) =>
      (await import("./customers/compact.ts")).compactDatabase(flags),
    );
}
