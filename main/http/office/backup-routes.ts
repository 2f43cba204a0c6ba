import { Mutex } from "async-mutex";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { BackupError } from "../../backup/error.ts";
import { SCRYPT_LOG_N } from "../../backup/limits.ts";
import { runJob } from "../../backup/run-job.ts";
import { type BackupKey, changeBackupSetting, readBackupSetting } from "../../backup/setting.ts";
import { BackupEncryption, BackupSchedule, CHAIN_BACKUP } from "../../contract/backup.ts";
import { recordAudit } from "../../store/audit.ts";
import type { Actor } from "../../store/events.ts";
import { requireOffice } from "../access.ts";
import { backupKeeper } from "../backup-schedule.ts";
import { errorsOf, parse } from "../errors.ts";
import type { Terminal } from "../terminal.ts";

const backupError = errorsOf({
  "unusable-folder": [409, "That folder cannot take backups."],
  "set-by-operator": [409, CHAIN_BACKUP],
});

/** Each takes 256 MB. */
const keyTurns = new Mutex();

/** No route gives a backup out, since it holds the keys. */
export function backupRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { store, now, stopping } = terminal;
  const keeper = backupKeeper(terminal);

  async function requireBackups(
    request: FastifyRequest,
    access: "read" | "manage",
  ): Promise<Actor> {
    const actor = await requireOffice(terminal, request, access);
    if (store.cluster) throw backupError("set-by-operator");
    return actor;
  }

  async function accept(folder: string | null): Promise<void> {
    try {
      await keeper.folder(folder).accept(terminal.pagesDir);
    } catch (error) {
      if (!(error instanceof BackupError)) throw error;
      throw backupError("unusable-folder", { message: error.message });
    }
  }

  function keyFor(passphrase: string): Promise<BackupKey> {
    const lock = { passphrase, scryptLogN: SCRYPT_LOG_N };
    return keyTurns.runExclusive(() => runJob({ kind: "key", lock }, stopping));
  }

  app.get("/api/v1/office/backups", async (request) => {
    await requireBackups(request, "read");
    return keeper.overview();
  });

  app.post("/api/v1/office/backups", async (request, reply) => {
    void keeper.backUp(await requireBackups(request, "manage"));
    return reply.code(202).send({ running: true });
  });

  app.put("/api/v1/office/backups/schedule", async (request, reply) => {
    const actor = await requireBackups(request, "manage");
    const schedule = parse(BackupSchedule, request.body);
    // Only a new one: changing the time must not accept the folder that an unplugged drive has left.
    if (schedule.folder !== (await readBackupSetting(store.db)).schedule.folder)
      await accept(schedule.folder);
    const event = { type: "backup-schedule-changed", schedule } as const;
    await changeBackupSetting(store.db, { schedule }, { event, actor, atMs: now() });
    return reply.code(204).send();
  });

  app.post("/api/v1/office/backups/accept-folder", async (request, reply) => {
    const actor = await requireBackups(request, "manage");
    const { folder } = (await readBackupSetting(store.db)).schedule;
    if (folder !== null) {
      await accept(folder);
      await recordAudit(store.db, {
        event: { type: "backup-folder-accepted" },
        actor,
        atMs: now(),
      });
    }
    return reply.code(204).send();
  });

  app.put("/api/v1/office/backups/encryption", async (request, reply) => {
    const actor = await requireBackups(request, "manage");
    const { passphrase } = parse(BackupEncryption, request.body);
    const key = passphrase === null ? null : await keyFor(passphrase);
    const event = { type: "backup-encryption-changed", encrypted: key !== null } as const;
    await changeBackupSetting(store.db, { key }, { event, actor, atMs: now() });
    return reply.code(204).send();
  });
}
