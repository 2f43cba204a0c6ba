import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Command } from "commander";
import type { Store } from "../store/open.ts";
import { asUsageError, dataOption } from "./data-option.ts";
import { UsageError } from "./usage-error.ts";

interface TrialOptions {
  readonly data: string;
  readonly json?: boolean;
}

/** A mistyped folder must not become a new terminal that has nothing to report or to delete. */
async function openTerminalStore(dataDir: string): Promise<Store> {
  const { DATABASE_FILE, openStore } = await import("../store/open.ts");
  if (!existsSync(join(dataDir, DATABASE_FILE))) {
    throw new UsageError(`${dataDir} is no terminal's data folder: it has no ${DATABASE_FILE}.`);
  }
  return openStore(dataDir).catch(asUsageError);
}

async function report({ data, json }: TrialOptions): Promise<void> {
  const dataDir = resolve(data);
  const { db, keys } = await openTerminalStore(dataDir);
  await db.destroy();
  const { trialPath } = await import("../trial/folder.ts");
  const { rescore } = await import("./trial/rescore.ts");
  const { reportText } = await import("./trial/table.ts");
  const folder = { path: trialPath(dataDir), key: keys.trial };
  const result = await rescore(folder, (line) => process.stderr.write(`${line}\n`));
  process.stdout.write(`${json ? JSON.stringify(result) : reportText(result)}\n`);
}

async function clear({ data }: TrialOptions): Promise<void> {
  const dataDir = resolve(data);
  const { clearFolder, trialPath } = await import("../trial/folder.ts");
  const { recordAudit } = await import("../store/audit.ts");
  const { db } = await openTerminalStore(dataDir);
  try {
    const photos = await clearFolder(trialPath(dataDir));
    const event = { type: "trial-cleared", photos } as const;
    await recordAudit(db, { event, actor: "command-line", atMs: Date.now() });
    process.stdout.write(`Deleted ${photos} kept ${photos === 1 ? "photo" : "photos"}.\n`);
  } finally {
    await db.destroy();
  }
}

export function registerTrial(program: Command): void {
  const trial = program.command("trial").description("work with the photos that --trial has kept");
  trial
    .command("report")
    .description("score the kept photos again, and report on each phone model")
    .addOption(dataOption())
    .option("--json", "print one JSON object")
    .action(report);
  trial
    .command("clear")
    .description("delete the kept photos")
    .addOption(dataOption())
    .action(clear);
}
