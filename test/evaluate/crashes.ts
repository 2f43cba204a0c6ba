import { fileSizeLimit, smallTmpfs } from "./crashes-disk.ts";
import { runFullDisk } from "./crashes-full-disk.ts";
import { type Outcome, runKills } from "./crashes-kills.ts";
import { printTable } from "./figures.ts";

const KILLS_PER_FULL_DISK = 10;

function report(title: string, { figures, violations }: Outcome): void {
  printTable(title, [{ ...figures, Violations: violations.length }]);
  for (const violation of new Set(violations)) console.log(`- ${violation}`);
  if (violations.length > 0) process.exitCode = 1;
}

export async function evaluateCrashes(kills: number, seed: string): Promise<void> {
  report("kill -9 under traffic", await runKills(kills, seed));
  const rounds = Math.ceil(kills / KILLS_PER_FULL_DISK);
  const outcome = await runFullDisk(
    (folder) => smallTmpfs(folder) ?? fileSizeLimit(folder),
    rounds,
    seed,
  );
  if (outcome) report("A full disk", outcome);
  else console.log("\nA full disk: unavailable, since neither a tmpfs nor prlimit can be had.");
}
