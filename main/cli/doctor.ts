import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import type { Command } from "commander";
import type { Finding, HealthOutcome } from "../contract/health.ts";
import { addStoreOptions, asUsageError, type StoreFlags, storeOptionsOf } from "./data-option.ts";
import { UsageError } from "./usage-error.ts";

const OUTCOME_WIDTH = "unavailable".length;

/** A device chooses its own name, and must not get to steer the terminal with it. */
function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, " ");
}

export function doctorReport(checks: readonly Finding[]): string {
  const lines = checks.flatMap(({ area, outcome, summary, remedy }, index) => [
    ...(area === checks[index - 1]?.area ? [] : [area.replace(/^./, (c) => c.toUpperCase())]),
    `  ${outcome.padEnd(OUTCOME_WIDTH)}  ${printable(summary)}`,
    ...(remedy ? [`  ${"".padEnd(OUTCOME_WIDTH)}  -> ${printable(remedy)}`] : []),
  ]);
  const outcomes: HealthOutcome[] = ["pass", "warn", "fail", "unavailable"];
  const counts = outcomes.map(
    (outcome) => `${checks.filter((one) => one.outcome === outcome).length} ${outcome}`,
  );
  return `${lines.join("\n")}\n\n${counts.join(", ")}\n`;
}

async function doctor(options: StoreFlags & { json?: boolean }): Promise<void> {
  const dataDir = resolve(options.data);
  if ((await stat(dataDir).catch(() => null))?.isDirectory() === false)
    throw new UsageError(`${dataDir}: --data must name a folder, not a file.`);
  const { examineFolder } = await import("../doctor/examine.ts");
  const { THIS_SYSTEM: system } = await import("../doctor/system.ts");
  const { THIS_MACHINE: machine } = await import("../network/machine.ts");
  const { examineChain } = await import("../doctor/examine-chain.ts");
  const { findPlace } = await import("../store/place.ts");
  const place = await findPlace(dataDir, storeOptionsOf(options)).catch(asUsageError);
  const given = { dataDir, keysFile: place.keysFile, nowMs: Date.now(), machine, system };
  const checks = await (place.database === null
    ? examineFolder(given)
    : examineChain(given, place.database, place));
  const ok = checks.every(({ outcome }) => outcome !== "fail");
  process.stdout.write(options.json ? `${JSON.stringify({ ok, checks })}\n` : doctorReport(checks));
  if (!ok) process.exitCode = 1;
}

export function registerDoctor(program: Command): void {
  addStoreOptions(program.command("doctor"))
    .description("check network, certificate, clock, disk, display, readers and records")
    .option("--json", "print one JSON object")
    .action(doctor);
}
