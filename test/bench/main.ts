import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { Command, Option } from "commander";
import { benchAddressBar } from "./address-bar.ts";
import { benchAuditExport } from "./audit-export.ts";
import { benchAuditPage } from "./audit-page.ts";
import { benchChain } from "./chain.ts";
import { benchCrowd } from "./crowd.ts";
import { benchCustomers } from "./customers.ts";
import { benchDuplicates } from "./duplicates.ts";
import { benchLiveness } from "./liveness.ts";
import { benchProfiles } from "./profiles.ts";
import { benchScaling } from "./scaling.ts";
import { benchStages } from "./stages.ts";
import { benchVerdicts, benchWeakSensor } from "./verdicts.ts";

/** Twice what a run takes on two slow cores. */
const LIMIT_MS = 2_100_000;
const PARTS = [
  "stages",
  "verdict",
  "weak",
  "scaling",
  "audit-page",
  "audit-export",
  "customers",
  "profiles",
  "duplicates",
  "liveness",
  "address-bar",
  "crowd",
  "chain",
] as const;
type Part = (typeof PARTS)[number];

const { only, peer, trial } = new Command("npm run bench --")
  .addOption(new Option("--only <part...>", "the parts to run").choices(PARTS).default(PARTS))
  .option("--peer <folder>", "a checkout of prnu-python; PYTHON names the interpreter")
  .option("--trial", "let the verifier keep its photos")
  .parse()
  .opts<{ only: readonly Part[]; peer?: string; trial?: boolean }>();

const scratch = mkdtempSync(join(tmpdir(), "grainpass-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
process.on("SIGINT", () => process.exit(130));
setTimeout(() => {
  console.error(`The bench gave up after ${LIMIT_MS / 1000} s.`);
  process.exit(1);
}, LIMIT_MS).unref();

const flags = trial ? ["--trial"] : [];
const benches: Record<Part, () => Promise<void>> = {
  stages: () => benchStages(scratch, peer),
  verdict: () => benchVerdicts(scratch, flags),
  weak: () => benchWeakSensor(scratch, flags),
  scaling: () => benchScaling(scratch, flags),
  "audit-page": () => benchAuditPage(scratch),
  "audit-export": () => benchAuditExport(scratch),
  profiles: () => benchProfiles(scratch),
  customers: () => benchCustomers(scratch),
  duplicates: () => benchDuplicates(scratch),
  liveness: () => benchLiveness(scratch),
  "address-bar": () => benchAddressBar(scratch),
  crowd: () => benchCrowd(scratch),
  chain: () => benchChain(scratch),
};

console.log(
  `${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}. All photos are simulated.`,
);
for (const part of only) await benches[part]();
console.log(`\nDone in ${process.uptime().toFixed(0)} s.`);
