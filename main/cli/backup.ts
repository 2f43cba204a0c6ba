import { resolve } from "node:path";
import type { Command } from "commander";
import { BackupError, troubleOf } from "../backup/error.ts";
import { SCRYPT_LOG_N } from "../backup/limits.ts";
import {
  asUsageError,
  databaseOption,
  dataOption,
  keysOption,
  storeOptionsOf,
} from "./data-option.ts";
import { withShopStore } from "./shop-store.ts";
import { UsageError } from "./usage-error.ts";

const VARIABLE = "GRAINPASS_BACKUP_PASSPHRASE";

interface CommonOptions {
  readonly data: string;
  readonly database?: string;
  readonly passphraseFile?: string;
  readonly json?: boolean;
}

type BackupOptions = CommonOptions & {
  readonly out: string;
  readonly keys?: string;
  readonly encrypt?: boolean;
};
type RestoreOptions = CommonOptions & { readonly setAside?: boolean };

async function readPassphrase(
  { passphraseFile: file }: CommonOptions,
  isNew: boolean,
): Promise<string> {
  const { readSecret } = await import("./secret.ts");
  return readSecret({ name: "passphrase", file, variable: VARIABLE, isNew });
}

/** Null unless it was asked for. One that is given is never ignored. */
async function newPassphrase(options: BackupOptions): Promise<string | null> {
  const { encrypt, passphraseFile } = options;
  if (!encrypt && passphraseFile === undefined && process.env[VARIABLE] === undefined) return null;
  const { Passphrase } = await import("../contract/backup.ts");
  const { data, error } = Passphrase.safeParse(await readPassphrase(options, true));
  if (error)
    throw new UsageError(`${passphraseFile ?? "The passphrase"}: ${error.issues[0]?.message}.`);
  return data;
}

/** Ctrl-C lets the work clear its drafts away, since they hold the keys. */
async function interruptibly<T>(
  file: string,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  process.on("SIGINT", abort).on("SIGTERM", abort);
  try {
    return await work(stop.signal);
  } catch (error) {
    if (!(error instanceof BackupError)) return asUsageError(error);
    throw new UsageError(
      error.message.includes(file) ? error.message : `${file}: ${error.message}`,
    );
  } finally {
    process.off("SIGINT", abort).off("SIGTERM", abort);
  }
}

/** A folder whose shop has moved still has its old SQLite file, which must not pass for the shop. */
async function requireSqlite(options: CommonOptions): Promise<void> {
  const { findPlace } = await import("../store/place.ts");
  const place = await findPlace(resolve(options.data), options).catch(asUsageError);
  if (place.database !== null)
    throw new UsageError((await import("../contract/backup.ts")).CHAIN_BACKUP);
}

async function backup(options: BackupOptions): Promise<void> {
  await requireSqlite(options);
  const [dataDir, file] = [resolve(options.data), resolve(options.out)];
  const { takeBackup } = await import("../backup/take.ts");
  const { changeBackupSetting } = await import("../backup/setting.ts");
  const { recordAudit } = await import("../store/audit.ts");
  const { keysFile } = storeOptionsOf(options);
  const made = await withShopStore(options, async ({ db }) => {
    const passphrase = await newPassphrase(options);
    const lock = passphrase === null ? null : { passphrase, scryptLogN: SCRYPT_LOG_N };
    const [nowMs, encrypted, actor] = [Date.now(), lock !== null, "command-line" as const];
    const bytes = await interruptibly(file, (signal) =>
      takeBackup(db, { dataDir, keysFile, file, lock, nowMs, signal }).catch(
        async (error: unknown) => {
          const event = { type: "backup-failed", problem: troubleOf(error).problem } as const;
          // The first cause is the one to tell, if the disk refuses this row too.
          await recordAudit(db, { event, actor, atMs: Date.now() }).catch(() => undefined);
          throw error;
        },
      ),
    );
    await changeBackupSetting(
      db,
      { lastSuccess: { atMs: nowMs, bytes } },
      { event: { type: "backup-made", bytes, encrypted }, actor, atMs: Date.now() },
    );
    return { file, bytes, encrypted, takenAtMs: nowMs };
  });
  const advice = made.encrypted
    ? "It is encrypted. Without the passphrase nobody can restore it."
    : "It holds the shop's keys and is not encrypted. Lock it away, or use --encrypt.";
  const text = `Backed up to ${file} (${(made.bytes / 1e6).toFixed(1)} MB).\n${advice}`;
  process.stdout.write(`${options.json ? JSON.stringify(made) : text}\n`);
}

async function restore(given: string, options: RestoreOptions): Promise<void> {
  await requireSqlite(options);
  const [dataDir, file] = [resolve(options.data), resolve(given)];
  const { restoreBackup } = await import("../backup/restore.ts");
  const restored = await interruptibly(file, (signal) =>
    restoreBackup({
      file,
      dataDir,
      signal,
      setAside: options.setAside ?? false,
      now: Date.now,
      askPassphrase: () => readPassphrase(options, false),
    }),
  );
  const { shopName, takenAtMs, auditLog, setAsideIn } = restored;
  const lines = [
    `Restored ${shopName} into ${dataDir}, as it was at ${new Date(takenAtMs).toISOString()}.`,
    ...(setAsideIn ? [`The shop that was there is now in ${setAsideIn}.`] : []),
    auditLog.summary,
    "Whatever was erased, revoked, disabled or used up since then is back. Do those again in the office.",
    "Bypass codes and recovery codes no longer work. Issue new ones.",
  ];
  process.stdout.write(
    `${options.json ? JSON.stringify({ dataDir, ...restored }) : lines.join("\n")}\n`,
  );
}

export function registerBackup(program: Command): void {
  const fromFile = `take the passphrase from this file's first line (or set ${VARIABLE})`;
  program
    .command("backup")
    .description("write the shop's data and keys to one file, also while it is running")
    .addOption(dataOption())
    .addOption(databaseOption().hideHelp())
    .addOption(keysOption())
    .requiredOption("--out <file>", "the new file")
    .option("--encrypt", "ask for a passphrase, and encrypt with it")
    .option("--passphrase-file <file>", fromFile)
    .option("--json", "print one JSON object")
    .action(backup);
  program
    .command("restore")
    .description("check a backup, and make a data folder from it")
    .argument("<file>", "the backup")
    .addOption(dataOption())
    .addOption(databaseOption().hideHelp())
    .option("--set-aside", "move a shop that is in the folder into a subfolder, deleting nothing")
    .option("--passphrase-file <file>", fromFile)
    .option("--json", "print one JSON object")
    .action(restore);
}
