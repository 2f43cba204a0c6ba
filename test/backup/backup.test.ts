import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, rename, stat, statfs, writeFile } from "node:fs/promises";
import { join, resolve, sep } from "node:path";
import * as fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { BackupFolder } from "../../main/backup/folder.ts";
import { BackupKeeper } from "../../main/backup/keeper.ts";
import { LOOK_EVERY_MS, RETRY_MS, SETTLE_MS } from "../../main/backup/limits.ts";
import { tryLock } from "../../main/backup/lock.ts";
import { isShopPath } from "../../main/backup/manifest.ts";
import { backupStatus } from "../../main/backup/status.ts";
import { nextSlotMs } from "../../main/backup/timetable.ts";
import { registerBackup } from "../../main/cli/backup.ts";
import { UsageError } from "../../main/cli/usage-error.ts";
import { backupKeeper, startBackupSchedule } from "../../main/http/backup-schedule.ts";
import { createKeys } from "../../main/store/keys.ts";
import { openStore, type Store } from "../../main/store/open.ts";
import type { Analyst } from "../../main/workers/analyst.ts";
import { startAnalyst } from "../../main/workers/pool.ts";
import { runCommand } from "../cli/in-process.ts";
import { Regular } from "../support/regular.ts";
import {
  aboutSqlite,
  FIRST_RUN,
  query,
  removeFolder,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
  temporaryFolder,
} from "../support/verifier.ts";
import { archiveOf, type Files, filesOf, relisted } from "./archives.ts";

vi.mock("../../main/backup/limits.ts", async (original) => ({
  ...(await original<object>()),
  SCRYPT_LOG_N: 10,
}));
vi.mock("node:fs/promises", async (original) => {
  const real = await original();
  return { ...real, statfs: vi.fn(real.statfs), rename: vi.fn(real.rename) };
});

const SKIP = aboutSqlite("backups");
const DAY_MS = 86_400_000;
const PASSPHRASE = "crème fraîche on rye";
const ada = new Regular("backup");
let analyst: Analyst;
let verifier: TestVerifier;
let store: Store;
let manager: StaffClient;
let scratch: string;
/** A backup from before the enrolment, which is small. */
let small: Files;
let names = 0;

const fresh = (): string => join(scratch, `päth ${names++}`);
const grainpass = async (...words) =>
  JSON.parse(await runCommand([registerBackup], ...words, "--json"));
const backUp = (file, ...more) =>
  grainpass("backup", "--data", verifier.dataDir, "--out", file, ...more);
const restore = (file, dataDir, ...more) => grainpass("restore", file, "--data", dataDir, ...more);
const office = (method, path = "", body?) => manager.call(method, `/office/backups${path}`, body);

async function saved(content: string | Uint8Array): Promise<string> {
  const file = fresh();
  await writeFile(file, content);
  return file;
}

beforeAll(async () => {
  [scratch, analyst] = await Promise.all([temporaryFolder(), startAnalyst()]);
  verifier = await startTestVerifier({ analyst });
  store = await openStore(verifier.dataDir);
  manager = new StaffClient(verifier.staffUrl);
  await manager.call("POST", "/first-run", FIRST_RUN);
  for (const path of ["trial/photo", "certificates/notes.txt", "certificates/draft.tmp"]) {
    await mkdir(join(verifier.dataDir, path, ".."), { recursive: true });
    await writeFile(join(verifier.dataDir, path), path);
  }
  const { file } = await backUp(fresh());
  small = await filesOf(await readFile(file));
});
afterAll(async () => {
  await store.db.destroy();
  await verifier.close();
  await Promise.all([analyst.close(), removeFolder(scratch)]);
});

describe.skipIf(SKIP)("a backup", () => {
  it("holds the keys, the certificates and the checkpoints, and no trial photo", async () => {
    const paths = [...small.keys()];
    expect([paths[0], paths.at(-1)]).toEqual(["manifest.json", "grainpass.sqlite"]);
    expect(paths).toEqual(
      expect.arrayContaining([
        "keys.json",
        "phone-key.pem",
        "certificates/notes.txt",
        "audit/checkpoints.jsonl",
      ]),
    );
    expect(paths.filter((path) => /trial|tmp/.test(path))).toEqual([]);
    expect((await backupStatus(store.db)).lastSuccess.bytes).toBeGreaterThan(0);
  });

  it("holds a key file that lies outside the data folder", async () => {
    const [dataDir, keysFile] = [fresh(), fresh()];
    const own = await openStore(dataDir, { keysFile });
    onTestFinished(() => own.db.destroy());
    const keeper = new BackupKeeper({ store: own, dataDir, keysFile, now: Date.now, log() {} });
    await keeper.backUp("verifier");
    expect((await keeper.overview()).lastFailure).toBeNull();
    const flags = ["--data", dataDir, "--keys", keysFile];
    const { file } = await grainpass("backup", ...flags, "--out", fresh());
    expect((await filesOf(await readFile(file))).get("keys.json")).toEqual(
      await readFile(keysFile),
    );
  });

  it("is refused where it would overwrite, has no folder, or has no room", async () => {
    const taken = await saved("older");
    await expect(backUp(taken)).rejects.toThrow(`${taken} exists already`);
    expect(await readFile(taken, "utf8")).toBe("older");
    await expect(backUp(join(fresh(), "shop.tar"))).rejects.toThrow("There is no folder");
    vi.mocked(statfs).mockResolvedValueOnce({ bavail: 1, bsize: 4096, blocks: 1e6 });
    await expect(backUp(fresh())).rejects.toThrow(/has 1 MB free, and 20\d MB are needed/);
    await expect(grainpass("backup", "--data", fresh(), "--out", fresh())).rejects.toThrow(
      "no terminal's",
    );
    const unlock = tryLock(verifier.dataDir, "backup.lock");
    await expect(backUp(fresh()).finally(unlock)).rejects.toThrow("Another backup");
  });

  it("is encrypted by a passphrase, from a file as Notepad saves it or from the environment", async () => {
    await expect(backUp(fresh(), "--passphrase-file", await saved("short"))).rejects.toThrow(
      "at least 12",
    );
    const { file } = await backUp(
      fresh(),
      "--passphrase-file",
      await saved(`\ufeff${PASSPHRASE}\r\n`),
    );
    const bytes = await readFile(file);
    expect(bytes.includes("PRIVATE KEY")).toBe(false);
    await expect(restore(file, fresh())).rejects.toThrow("A passphrase is needed");
    onTestFinished(() => void vi.unstubAllEnvs());
    vi.stubEnv("GRAINPASS_BACKUP_PASSPHRASE", "another passphrase");
    await expect(restore(file, fresh())).rejects.toThrow("passphrase is wrong");
    vi.stubEnv("GRAINPASS_BACKUP_PASSPHRASE", PASSPHRASE.normalize("NFD"));
    await expect(restore(await saved(bytes.subarray(0, -1)), fresh())).rejects.toThrow("cut short");
    expect((await restore(file, fresh())).shopName).toBe(FIRST_RUN.shopName);
  });
});

describe.skipIf(SKIP)("a restore", () => {
  const withFile = (path: string, body: string | Buffer) =>
    new Map(small).set(path, Buffer.from(body));
  const without = (path: string) => new Map([...small].filter(([name]) => name !== path));
  const spoilt = () => Buffer.from(small.get("grainpass.sqlite")).fill(7, 16_384, 32_768);
  async function otherKeys(): Promise<Buffer> {
    const file = fresh();
    await createKeys(file);
    return readFile(file);
  }

  it.each([
    ["an empty file", () => Buffer.alloc(0), "not a Grainpass backup"],
    ["a database", () => small.get("grainpass.sqlite"), "not a Grainpass backup"],
    ["half a backup", async () => (await archiveOf(small)).subarray(0, 100_000), "cut short"],
    ["a changed file", () => withFile("grainpass.sqlite", spoilt()), "does not match its checksum"],
    ["a missing file", () => without("phone-key.pem"), "ends before phone-key.pem"],
    ["no keys", () => relisted(without("keys.json")), "has no keys.json"],
    ["an unlisted file", () => withFile("audit/more", "x"), 'should not hold "audit/more"'],
    ["a name that leads out", () => relisted(withFile("audit/../../out", "x")), "should not list"],
    ["a broken database", () => relisted(withFile("grainpass.sqlite", spoilt())), "integrity"],
    [
      "other keys",
      async () => relisted(withFile("keys.json", await otherKeys())),
      "another database",
    ],
    ["a newer format", () => relisted(small, { version: 2, files: null }), "(format 2;"],
    ["a newer schema", () => relisted(small, { schema: 999 }), "(schema 999;"],
  ])("refuses %s, and leaves no trace", async (_name, make, cause) => {
    const made = await make();
    const file = await saved(made instanceof Map ? await archiveOf(made) : made);
    const parent = fresh();
    const error = await restore(file, join(parent, "data")).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(UsageError);
    expect(error.message).toContain(`${file}: `);
    expect(error.message).toContain(cause);
    expect(existsSync(parent)).toBe(false);
  });

  it("takes no name that leads out of the folder", async () => {
    const part = fc.constantFrom("audit", "certificates", "..", ".", "", "a", "..\\a", "keys.json");
    await fc.assert(
      fc.property(fc.array(part, { maxLength: 5 }), (parts) => {
        const path = parts.join("/");
        if (isShopPath(path)) expect(resolve(scratch, path)).toBe([scratch, ...parts].join(sep));
      }),
      { seed: 5, numRuns: 2000 },
    );
  });

  it("refuses a folder in use, and sets a shop aside only when told to, all or nothing", async () => {
    const file = await saved(await archiveOf(relisted(without("audit/checkpoints.jsonl"))));
    await expect(restore(file, verifier.dataDir, "--set-aside")).rejects.toThrow("is in use");
    const dataDir = fresh();
    await mkdir(join(dataDir, "backups"), { recursive: true });
    const old = ["grainpass.sqlite", "grainpass.sqlite-wal", "keys.json"];
    for (const name of old) await writeFile(join(dataDir, name), "old");
    await expect(restore(file, dataDir)).rejects.toThrow("holds a shop already");

    const real = vi.mocked(rename).getMockImplementation();
    vi.mocked(rename).mockImplementation(async (from, to) => {
      if (/restore-work.*keys\.json$/.test(from)) throw Object.assign(new Error(), { code: "EIO" });
      return real(from, to);
    });
    await expect(restore(file, dataDir, "--set-aside")).rejects.toThrow("(EIO)");
    vi.mocked(rename).mockImplementation(real);
    expect((await readdir(dataDir)).filter((name) => !name.endsWith(".lock"))).toEqual([
      "backups",
      ...old,
    ]);

    const { setAsideIn, auditLog } = await restore(file, dataDir, "--set-aside");
    expect(await readdir(setAsideIn)).toEqual(old);
    expect(await readFile(join(setAsideIn, "keys.json"), "utf8")).toBe("old");
    expect(existsSync(join(dataDir, "backups"))).toBe(true);
    expect(auditLog.status).toBe("broken");
  });
});

describe.skipIf(SKIP)("the schedule", () => {
  const next = (time, zone, after) =>
    new Date(nextSlotMs(time, zone, Date.parse(after))).toISOString();

  it("follows the shop's clock, once a day also when daylight saving skips or repeats its time", () => {
    expect(next("03:00", "Asia/Kolkata", "2026-01-01T21:29Z")).toBe("2026-01-01T21:30:00.000Z");
    expect(next("02:30", "Europe/Berlin", "2026-03-28T01:30Z")).toBe("2026-03-29T01:30:00.000Z");
    expect(next("02:30", "Europe/Berlin", "2026-10-24T00:30Z")).toBe("2026-10-25T00:30:00.000Z");
    expect(next("02:30", "Europe/Berlin", "2026-10-25T00:30Z")).toBe("2026-10-26T01:30:00.000Z");
  });

  it("is looked at every minute, once the terminal has settled and until it stops", async () => {
    vi.useFakeTimers({ toFake: ["setInterval", "clearInterval", "performance"] });
    onTestFinished(() => void vi.useRealTimers());
    const terminal = { store: {} };
    const look = vi.spyOn(backupKeeper(terminal), "look").mockResolvedValue();
    const stop = await startBackupSchedule(terminal);
    await vi.advanceTimersByTimeAsync(SETTLE_MS - 1);
    expect(look).not.toHaveBeenCalled();
    await vi.advanceTimersByTimeAsync(1 + LOOK_EVERY_MS);
    await stop();
    await vi.advanceTimersByTimeAsync(LOOK_EVERY_MS);
    expect(look).toHaveBeenCalledTimes(2);
  });

  it("keeps its full number of backups beside one that a wrong clock dated years ahead", async () => {
    const folder = new BackupFolder(fresh(), null, store.keys);
    const paths = [];
    for (const day of ["2040-01-01", "2026-05-01", "2026-05-02", "2026-05-03"]) {
      paths.push(await folder.prepare(Date.parse(day), false));
      await writeFile(paths.at(-1), "");
    }
    expect(await folder.prune(2, paths[3])).toBe(1);
    expect(paths.map((path) => existsSync(path))).toEqual([true, false, true, true]);
  });

  it("waits in a new shop, catches up, survives an unplugged drive, and prunes only its own", async () => {
    expect(await office("GET")).toMatchObject({ scheduled: true, folder: null, files: [] });
    const drive = fresh();
    const schedule = { enabled: true, time: "03:00", folder: drive, keep: 2 };
    for (const folder of [drive, "relative", join(verifier.dataDir, "audit")])
      await expect(office("PUT", "/schedule", { ...schedule, folder })).rejects.toThrow(
        "409 unusable-folder",
      );
    await mkdir(drive);
    const served = new BackupFolder(verifier.dataDir, drive, store.keys).accept(scratch);
    await expect(served).rejects.toThrow("own program files");
    await office("PUT", "/schedule", schedule);
    await office("PUT", "/encryption", { passphrase: PASSPHRASE });
    expect(JSON.stringify(query(verifier.dataDir, "select * from settings"))).not.toMatch(
      /fraîche|AGE-SECRET/,
    );

    let nowMs = Date.now();
    const { dataDir } = verifier;
    const keeper = new BackupKeeper({ store, dataDir, now: () => nowMs, log: () => undefined });
    const kept = [
      join(drive, "holiday.tar"),
      await new BackupFolder(dataDir, drive, { check: "other shop" }).prepare(0, false),
    ];
    const own = keeper.folder(drive);
    const [oldest, older] = [await own.prepare(0, false), await own.prepare(DAY_MS, false)];
    const draft = `${older}.0123abcd.partial`;
    for (const path of [...kept, oldest, older, draft]) await writeFile(path, "");
    await keeper.look();
    expect(await own.list()).toHaveLength(2);

    nowMs += 3 * DAY_MS;
    await rename(drive, `${drive} unplugged`);
    await keeper.look();
    expect((await backupStatus(store.db)).lastFailure).toMatchObject({ problem: "folder-missing" });
    expect(existsSync(drive)).toBe(false);
    // A mount point stays behind, empty.
    await mkdir(drive);
    await office("PUT", "/schedule", { ...schedule, time: "04:00" });
    nowMs += RETRY_MS;
    await keeper.look();
    expect((await office("GET")).lastFailure.problem).toBe("folder-unmarked");
    expect(await readdir(drive)).toEqual([]);

    await removeFolder(drive);
    await rename(`${drive} unplugged`, drive);
    await keeper.look();
    expect(existsSync(oldest)).toBe(true);
    nowMs += RETRY_MS;
    await keeper.look();
    await keeper.look();
    const { files, lastFailure, nextAtMs } = await keeper.overview();
    expect([lastFailure, nextAtMs > nowMs]).toEqual([null, true]);
    expect(files.map(({ encrypted }) => encrypted)).toEqual([true, false]);
    expect([...kept, older, oldest, draft].map(existsSync)).toEqual([
      true,
      true,
      true,
      false,
      false,
    ]);
    const restored = await restore(
      join(drive, files[0].name),
      fresh(),
      "--passphrase-file",
      await saved(PASSPHRASE),
    );
    expect(restored.takenAtMs).toBe(nowMs);

    // A backup that is stopped while it works leaves nothing, and costs no older one.
    const listed = await readdir(drive);
    const running = keeper.backUp("verifier");
    await vi.waitFor(() => expect(existsSync(join(dataDir, "backup-work"))).toBe(true), {
      interval: 1,
      timeout: 30_000,
    });
    await Promise.all([keeper.close(), running]);
    expect(await readdir(drive)).toEqual(listed);
    expect(existsSync(join(dataDir, "backup-work"))).toBe(false);
  });
});

it.skipIf(SKIP)(
  "restores a backup taken under load onto an empty folder, where an enrolled phone is approved",
  async () => {
    await ada.enrol(verifier);
    const [{ id: accountId }] = query(verifier.dataDir, "select id from accounts");
    const terms = { reason: "Phone in repair", validMinutes: 60 };
    const codesPath = `/office/customers/${accountId}/bypass-codes`;
    const { code } = await manager.call("POST", codesPath, terms);
    const started: string[] = [];
    let backingUp = true;
    async function keepBusy(lane: string): Promise<void> {
      while (backingUp) {
        const { id } = await verifier.staff.start({ kind: "enrol", account: `load ${lane}`, lane });
        started.push(id);
        await verifier.staff.cancel(id);
      }
    }
    const load = Promise.all(["a", "b", "c"].map(keepBusy));
    const { file } = await backUp(fresh()).finally(() => {
      backingUp = false;
    });
    await load;
    if (process.platform !== "win32") expect((await stat(file)).mode & 0o777).toBe(0o600);

    const dataDir = fresh();
    await mkdir(dataDir);
    expect((await restore(file, dataDir)).auditLog.status).toBe("intact");
    // The snapshot fell in the midst of the writes: it has some of them, and not all.
    const copied = query(dataDir, "select id from sessions where lane in ('a', 'b', 'c')");
    expect(copied.length).toBeGreaterThan(0);
    expect(copied.length).toBeLessThan(started.length);
    expect(query(dataDir, "select event from audit_events order by seq desc limit 1")).toEqual([
      { event: "backup-restored" },
    ]);
    expect(query(dataDir, "select * from sign_ins")).toEqual([]);

    const restored = await startTestVerifier({ analyst, dataDir });
    onTestFinished(restored.close);
    const staff = new StaffClient(restored.staffUrl, verifier.key);
    const ids: string[] = [];
    await ada.buy({ ...restored, staff }, { told: (id) => ids.push(id) });
    expect(await staff.session(ids[0])).toMatchObject({
      state: "approved",
      reason: "camera-and-browser",
    });
    const { account } = await staff.session(ids[0]);
    const { id } = await staff.start({ kind: "verify", account, amountMinor: 5 });
    await expect(staff.call("POST", `/sessions/${id}/bypass`, { code })).rejects.toThrow("revoked");
  },
);
