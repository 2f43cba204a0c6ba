import { resolve } from "node:path";
import type { Command } from "commander";
import { asUsageError, dataOption } from "./data-option.ts";
import { UsageError } from "./usage-error.ts";

async function createKey(options: { data: string; name: string }): Promise<void> {
  const { line } = await import("../contract/session.ts");
  const name = line(64).safeParse(options.name);
  if (!name.success) throw new UsageError(`--name: ${name.error.issues[0]?.message}.`);
  const { openStore } = await import("../store/open.ts");
  const { createApiKey } = await import("../store/api-keys.ts");
  const { db } = await openStore(resolve(options.data)).catch(asUsageError);
  try {
    process.stdout.write(`${await createApiKey(db, name.data, Date.now())}\n`);
  } finally {
    await db.destroy();
  }
}

export function registerKey(program: Command): void {
  program
    .command("key")
    .description("manage the keys with which till software calls the API")
    .command("create")
    .description("print a new API key, which cannot be shown again")
    .addOption(dataOption())
    .requiredOption("--name <name>", "what the key is for, as the audit log will name it")
    .action(createKey);
}
