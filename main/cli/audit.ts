import { type Command, Option } from "commander";
import { tuneHeaps } from "../workers/garbage.ts";
import { addStoreOptions } from "./data-option.ts";

const JSON_OPTION = ["--json", "print one JSON object"] as const;

export function registerAudit(program: Command): void {
  const audit = program.command("audit").description("export the audit log, and check it");
  // Over a long log the young heaps would grow until they nearly doubled the command's memory.
  audit.hook("preAction", tuneHeaps);
  addStoreOptions(audit.command("export"))
    .description("write the audit log, or a part of it, to a file")
    .addOption(
      new Option("--format <format>", "jsonl is signed, and can be verified elsewhere")
        .choices(["csv", "xlsx", "jsonl"])
        .makeOptionMandatory(),
    )
    .requiredOption("--out <file>", "the file to write; it appears only once it is whole")
    .option("--from <yyyy-mm-dd>", "the first day, in the shop's time zone")
    .option("--to <yyyy-mm-dd>", "the last day")
    .option("--lane <lane>", "only this lane")
    .option("--cashier <name>", "only what this person or till key started")
    .option("--account <account>", "only this customer")
    .option("--outcome <state>", "approved, enrolled, rejected, cancelled or expired")
    .option("--about <topic>", "only events about sign-ins, or phishing")
    .option("--separator <name>", "for csv: comma, semicolon or tab (default: the shop's locale's)")
    .option(...JSON_OPTION)
    .action(async (options) => (await import("./audit/export.ts")).exportLog(options));
  addStoreOptions(audit.command("verify"))
    .description("check the log, or an export of it; exits 1 if it is broken")
    .addOption(
      new Option("--all-shops", "on PostgreSQL, every shop's log").conflicts(["shop", "file"]),
    )
    .addOption(
      new Option(
        "--file <export>",
        "a jsonl export to check, for which no data folder is needed; it must be of --shop, if given",
      ).conflicts(["data", "keys"]),
    )
    .option("--key <file>", "with --file: the shop's public key, from `audit key`")
    .option(...JSON_OPTION)
    .action(async (options) => (await import("./audit/verify.ts")).verify(options));
  addStoreOptions(audit.command("key"))
    .description("print the public key with which exports are verified")
    .option(...JSON_OPTION)
    .action(async (options) => (await import("./audit/key.ts")).printKey(options));
  addStoreOptions(audit.command("acknowledge"))
    .description("accept a known break, so that only new ones fail the check")
    .requiredOption("--reason <text>", "what happened; it is logged for good, so name no customer")
    .option(...JSON_OPTION)
    .action(async (options) => (await import("./audit/acknowledge.ts")).acknowledge(options));
}
