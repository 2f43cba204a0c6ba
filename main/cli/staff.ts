import type { Command } from "commander";
import { dataOption } from "./data-option.ts";
import { withShopStore } from "./shop-store.ts";
import { UsageError } from "./usage-error.ts";

interface ResetOptions {
  readonly data: string;
  readonly name: string;
  readonly passwordFile?: string;
  readonly enable?: boolean;
}

async function list({ data, json }: { data: string; json?: boolean }): Promise<void> {
  const { listStaff } = await import("../store/staff-changes.ts");
  const staff = await withShopStore(data, ({ db }) => listStaff(db));
  const lines = staff.map(
    ({ name, role, disabled }) => `${role}  ${disabled ? "disabled" : "active  "}  ${name}`,
  );
  const text = lines.join("\n") || "There are no staff yet. Set the shop up at the till.";
  process.stdout.write(`${json ? JSON.stringify({ staff }) : text}\n`);
}

async function reset({ data, name, passwordFile, enable }: ResetOptions): Promise<void> {
  const { NewPassword } = await import("../contract/terminal.ts");
  const { changeStaff, listStaff, resetPassword } = await import("../store/staff-changes.ts");
  const { readSecret } = await import("./secret.ts");
  await withShopStore(data, async ({ db }) => {
    const member = (await listStaff(db)).find((one) => one.name === name.trim().normalize("NFC"));
    if (!member) throw new UsageError(`Nobody is named "${name}". See: grainpass staff list`);
    if (member.disabled && !enable)
      throw new UsageError(`${member.name} is disabled. Add --enable to let them sign in again.`);
    const password = NewPassword.safeParse(
      await readSecret({
        name: "password",
        file: passwordFile,
        variable: "GRAINPASS_PASSWORD",
        isNew: true,
      }),
    );
    if (!password.success)
      throw new UsageError(
        `${passwordFile ?? "The password"}: ${password.error.issues[0]?.message}.`,
      );
    await resetPassword(db, member.id, password.data, "command-line", Date.now());
    if (member.disabled)
      await changeStaff(db, member.id, { disabled: false }, "command-line", Date.now());
    process.stdout.write(`${member.name} can now sign in with the new password.\n`);
  });
}

export function registerStaff(program: Command): void {
  const staff = program.command("staff").description("get back in when no manager can sign in");
  staff
    .command("list")
    .description("list the staff and their roles")
    .addOption(dataOption())
    .option("--json", "print one JSON object")
    .action(list);
  staff
    .command("reset-password")
    .description("ask for a new password, or take it from GRAINPASS_PASSWORD")
    .addOption(dataOption())
    .requiredOption("--name <name>", "whose password it is")
    .option("--password-file <file>", "take the password from this file's first line")
    .option("--enable", "also enable them, if they are disabled")
    .action(reset);
}
