import { resolve } from "node:path";
import type { Command } from "commander";
import { addStoreOptions, type StoreFlags } from "./data-option.ts";
import { withShopStore } from "./shop-store.ts";

interface TrialOptions extends StoreFlags {
  readonly json?: boolean;
}

async function report({ json, ...flags }: TrialOptions): Promise<void> {
  const dataDir = resolve(flags.data);
  const keys = await withShopStore(flags, async (store) => store.keys);
  const { trialPath } = await import("../trial/folder.ts");
  const { rescore } = await import("./trial/rescore.ts");
  const { reportText } = await import("./trial/table.ts");
  const folder = { path: trialPath(dataDir), key: keys.trial };
  const result = await rescore(folder, (line) => process.stderr.write(`${line}\n`));
  process.stdout.write(`${json ? JSON.stringify(result) : reportText(result)}\n`);
}

async function clear(flags: StoreFlags): Promise<void> {
  const dataDir = resolve(flags.data);
  const { clearFolder, trialPath } = await import("../trial/folder.ts");
  const { recordAudit } = await import("../store/audit.ts");
  await withShopStore(flags, async ({ db }) => {
    const photos = await clearFolder(trialPath(dataDir));
    const event = { type: "trial-cleared", photos } as const;
    await recordAudit(db, { event, actor: "command-line", atMs: Date.now() });
    process.stdout.write(`Deleted ${photos} kept ${photos === 1 ? "photo" : "photos"}.\n`);
  });
}

export function registerTrial(program: Command): void {
  const trial = program.command("trial").description("work with the photos that --trial has kept");
  addStoreOptions(trial.command("report"))
    .description("score the kept photos again, and report on each phone model")
    .option("--json", "print one JSON object")
    .action(report);
  addStoreOptions(trial.command("clear")).description("delete the kept photos").action(clear);
}
