import type { Command } from "commander";
import type { StaffEntry } from "../contract/team.ts";
import type { Db } from "../store/schema.ts";
import { addStoreOptions, type StoreFlags } from "./data-option.ts";
import { withShopStore } from "./shop-store.ts";
import { UsageError } from "./usage-error.ts";

interface PersonOptions extends StoreFlags {
  readonly name: string;
}

interface ResetOptions extends PersonOptions {
  readonly passwordFile?: string;
  readonly enable?: boolean;
}

const PHOTO_STILL_ASKED =
  "A photo is still asked for, except in the terminal's own window. " +
  "Without a phone, see: grainpass staff sign-in-code --help\n";

async function findMember(db: Db, name: string): Promise<StaffEntry> {
  const { listStaff } = await import("../store/staff-changes.ts");
  const member = (await listStaff(db)).find((one) => one.name === name.trim().normalize("NFC"));
  if (!member) throw new UsageError(`Nobody is named "${name}". See: grainpass staff list`);
  return member;
}

async function isAskedForPhoto(db: Db, member: StaffEntry): Promise<boolean> {
  const { needsPhoto } = await import("../sign-in/office.ts");
  return needsPhoto(db, member);
}

async function list({ json, ...flags }: StoreFlags & { json?: boolean }): Promise<void> {
  const { listStaff } = await import("../store/staff-changes.ts");
  const { findStaffPhone } = await import("../store/sign-in/phones.ts");
  const staff = await withShopStore(flags, async ({ db }) =>
    Promise.all(
      (await listStaff(db)).map(async (member) => ({
        ...member,
        hasPhone: (await findStaffPhone(db, member.id)) !== null,
      })),
    ),
  );
  const lines = staff.map(
    ({ name, role, disabled, hasPhone }) =>
      `${role}  ${disabled ? "disabled" : "active  "}  ${name}${hasPhone ? "  (has a phone)" : ""}`,
  );
  const text = lines.join("\n") || "There are no staff yet. Set the shop up at the till.";
  process.stdout.write(`${json ? JSON.stringify({ staff }) : text}\n`);
}

async function reset({ name, passwordFile, enable, ...flags }: ResetOptions): Promise<void> {
  const { NewPassword } = await import("../contract/terminal.ts");
  const { changeStaff, resetPassword } = await import("../store/staff-changes.ts");
  const { readSecret } = await import("./secret.ts");
  await withShopStore(flags, async ({ db }) => {
    const member = await findMember(db, name);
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
    if (await isAskedForPhoto(db, member)) process.stdout.write(PHOTO_STILL_ASKED);
  });
}

async function signInCode({
  name,
  json,
  ...flags
}: PersonOptions & { json?: boolean }): Promise<void> {
  const { issueTerminalCode, TERMINAL_CODE_MS } = await import(
    "../store/sign-in/recovery-codes.ts"
  );
  await withShopStore(flags, async (store) => {
    const member = await findMember(store.db, name);
    if (member.disabled)
      throw new UsageError(
        `${member.name} is disabled. See: grainpass staff reset-password --help`,
      );
    if (!(await isAskedForPhoto(store.db, member)))
      throw new UsageError(`${member.name} is asked for no photo, so the password alone signs in.`);
    const issued = await issueTerminalCode(store, member.id, Date.now());
    process.stdout.write(
      `${json ? JSON.stringify({ name: member.name, ...issued }) : issued.code}\n`,
    );
    process.stderr.write(
      `Sign in as ${member.name}, and enter this as a recovery code when the photo is asked for. ` +
        `It works once, within ${TERMINAL_CODE_MS / 60_000} minutes.\n` +
        "A false site could use it too. Type the office's address yourself, and tell nobody the code.\n",
    );
  });
}

async function removePhone({ name, ...flags }: PersonOptions): Promise<void> {
  const { removeStaffPhone } = await import("../store/sign-in/phones.ts");
  await withShopStore(flags, async ({ db }) => {
    const member = await findMember(db, name);
    if (!(await removeStaffPhone(db, member.id, { actor: "command-line", atMs: Date.now() })))
      throw new UsageError(`${member.name} has no phone. See: grainpass staff list`);
    const next = (await isAskedForPhoto(db, member))
      ? PHOTO_STILL_ASKED
      : "Their password alone signs in until they set up another.\n";
    process.stdout.write(
      `Removed ${member.name}'s phone and recovery codes, and signed them out everywhere.\n${next}`,
    );
  });
}

export function registerStaff(program: Command): void {
  const staff = program.command("staff").description("get back in when no manager can sign in");
  addStoreOptions(staff.command("list"))
    .description("list the staff, their roles, and who has a phone to sign in with")
    .option("--json", "print one JSON object")
    .action(list);
  addStoreOptions(staff.command("reset-password"))
    .description("ask for a new password, or take it from GRAINPASS_PASSWORD")
    .requiredOption("--name <name>", "whose password it is")
    .option("--password-file <file>", "take the password from this file's first line")
    .option("--enable", "also enable them, if they are disabled")
    .action(reset);
  addStoreOptions(staff.command("sign-in-code"))
    .description("print a code that stands in for one sign-in's photo, for a few minutes")
    .requiredOption("--name <name>", "who is to sign in")
    .option("--json", "print one JSON object")
    .action(signInCode);
  addStoreOptions(staff.command("remove-phone"))
    .description("remove a lost phone with its recovery codes, and end that person's sign-ins")
    .requiredOption("--name <name>", "whose phone it is")
    .action(removePhone);
}
