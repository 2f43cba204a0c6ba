import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Command, CommanderError } from "commander";
import { PACKAGE_ROOT } from "../package-root.ts";
import { registerAddressBar } from "./address-bar.ts";
import { registerAudit } from "./audit.ts";
import { registerBackup } from "./backup.ts";
import { registerCustomers } from "./customers.ts";
import { registerDemo } from "./demo.ts";
import { registerDoctor } from "./doctor.ts";
import { registerImei } from "./imei.ts";
import { registerKey } from "./key.ts";
import { registerLiveness } from "./liveness.ts";
import { registerMatch } from "./match.ts";
import { registerMove } from "./move.ts";
import { registerOpen } from "./open.ts";
import { registerServe } from "./serve.ts";
import { registerShop } from "./shop.ts";
import { registerStaff } from "./staff.ts";
import { registerTac } from "./tac.ts";
import { registerTrial } from "./trial.ts";
import { UsageError } from "./usage-error.ts";

const BAD_INPUT = 2;

const { description, version } = JSON.parse(
  readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8"),
) as { description: string; version: string };

const program = new Command("grainpass").description(description).version(version).exitOverride();
for (const register of [
  registerOpen,
  registerServe,
  registerDemo,
  registerKey,
  registerMatch,
  registerTrial,
  registerAudit,
  registerBackup,
  registerCustomers,
  registerImei,
  registerLiveness,
  registerAddressBar,
  registerTac,
  registerDoctor,
  registerStaff,
  registerShop,
  registerMove,
]) {
  register(program);
}

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  } else if (error instanceof UsageError) {
    process.stderr.write(`grainpass: ${error.message}\n`);
    process.exitCode = BAD_INPUT;
  } else {
    throw error;
  }
}
