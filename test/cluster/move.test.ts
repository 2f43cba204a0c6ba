import { existsSync } from "node:fs";
import { readFile, rm, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import pg from "pg";
import { pino } from "pino";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { registerMove } from "../../main/cli/move.ts";
import { registerShop } from "../../main/cli/shop.ts";
import { startVerifier } from "../../main/http/verifier.ts";
import { openSource } from "../../main/move/source.ts";
import { SETTINGS, TABLES } from "../../main/move/tables.ts";
import { createApiKey } from "../../main/store/api-keys.ts";
import { createKeys } from "../../main/store/keys.ts";
import { DATABASE_FILE, KEY_FILE } from "../../main/store/open.ts";
import { PLACE_FILE } from "../../main/store/place.ts";
import { runCommand } from "../cli/in-process.ts";
import { ScriptedAnalyst } from "../http/scripted-analyst.ts";
import { askPostgres } from "../support/postgres.ts";
import { lacksPostgres } from "../support/requirements.ts";
import { shuffled } from "../support/seeded.ts";
import { emptyFolder, removeFolder, StaffClient, startTestVerifier } from "../support/verifier.ts";
import {
  auditReport,
  contentOf,
  copyOf,
  emptyDatabase,
  move,
  tablesIn,
  withStore,
} from "./moving.ts";
import { makeSqliteShop, type SqliteShop, TACS } from "./sqlite-shop.ts";

/** Ends a move at its first report of `phase` that has come to `rows`. */
const stopAt =
  (phase: string, rows: number) =>
  (now: string, { done }: { done: number }): void => {
    if (now === phase && done >= rows) throw new Error("Stopped.");
  };

describe.skipIf(lacksPostgres())("the move of a first shop", () => {
  let shop: SqliteShop;
  const prepare = async () => [await copyOf(shop.dataDir), await emptyDatabase()];
  const bytesOf = (dataDir: string) => readFile(join(dataDir, DATABASE_FILE));
  const command = (dataDir: string, ...words: string[]) =>
    runCommand([registerMove, registerShop], ...words, "--data", dataDir);

  beforeAll(async () => {
    shop = await makeSqliteShop(["ada", "bo"], "353918051234563");
  });
  afterAll(() => removeFolder(shop.dataDir));

  it("knows every table, and brings every row as it is", async () => {
    const [dataDir, database] = await prepare();
    const source = await openSource(dataDir, join(dataDir, KEY_FILE));
    const names = source.tableNames();
    const before = new Map(names.map((name) => [name, [...source.rowsOf(name)]]));
    await source.db.destroy();
    expect(names.toSorted()).toEqual([...TABLES, SETTINGS].sort());
    const [file, report] = [await bytesOf(dataDir), await auditReport(dataDir)];
    expect(report).toMatchObject({ status: "intact", unsignedRows: 0 });
    expect(report.removedToSeq).toBeGreaterThan(0);

    expect(await move(dataDir, database)).toMatchObject({ outcome: "moved", auditLog: "intact" });

    await withStore(dataDir, async ({ db, cluster }) => {
      expect(cluster).toBeDefined();
      for (const name of TABLES) {
        const rows = await db.selectFrom(name).selectAll().execute();
        const moved = rows.filter(({ event }) => event !== "shop-moved");
        const sorted = (list: object[]) =>
          list.map((row) => JSON.stringify(Object.entries(row).sort())).sort();
        expect(moved.length, name).toBeGreaterThan(0);
        expect(sorted(moved), name).toEqual(sorted(before.get(name)));
      }
      const settings = db.selectFrom("settings").selectAll();
      const all = await settings
        .union(db.selectFrom("chain_settings").selectAll())
        .orderBy("name")
        .execute();
      // The seal is signed anew.
      const unsigned = (rows) =>
        rows.map(({ name, value }) => [name, value.split(',"signature"')[0]]);
      expect(unsigned(all)).toEqual(unsigned(before.get(SETTINGS)));
    });
    const { status, signedSinceMs, removedToSeq, rows } = report;
    const expected = { status, signedSinceMs, removedToSeq, rows: rows + 1, unsignedRows: 1 };
    expect(await auditReport(dataDir)).toMatchObject(expected);
    expect((await bytesOf(dataDir)).equals(file)).toBe(true);
    if (process.platform !== "win32")
      expect((await stat(join(dataDir, PLACE_FILE))).mode & 0o077).toBe(0);
  });

  it("gives the same chain however often it is stopped, and serves nothing meanwhile", async () => {
    const [[dataDir, database], unbroken] = [await prepare(), await prepare()];
    const reports: [string, number][] = [];
    await move(...unbroken, {}, (phase, { done }) => reports.push([phase, done]));
    const some = (phase: string, count: number) =>
      shuffled(
        reports.filter(([name]) => name === phase),
        phase,
      )
        .slice(0, count)
        .sort((a, b) => a[1] - b[1]);
    const stops = [...some("Reading", 1), ...some("Copying", 6), ...some("Adding", 2)];
    // Within a table, and in the last check.
    const inTacs = reports.find(([phase, done]) => phase === "Copying" && done > TACS / 2 - 50);
    stops.splice(1, 0, inTacs);
    stops.sort((a, b) => "RCA".indexOf(a[0][0]) - "RCA".indexOf(b[0][0]) || a[1] - b[1]);
    let adding = false;
    const inLastCheck = (phase: string): void => {
      adding ||= phase === "Adding";
      if (adding && phase === "Checking") throw new Error("Stopped.");
    };
    for (const stop of [...stops.map(([phase, rows]) => stopAt(phase, rows)), inLastCheck]) {
      await expect(move(dataDir, database, {}, stop)).rejects.toThrow("Stopped.");
      expect(existsSync(join(dataDir, PLACE_FILE))).toBe(false);
    }
    const served =
      "select from api_keys union all select from accounts union all select from staff";
    expect(await askPostgres(database, served)).toEqual([]);
    expect(await command(dataDir, "shop", "list", "--database", database)).toContain("being moved");
    expect((await move(dataDir, database)).said).toContain("Resuming after");
    expect(await contentOf(database)).toEqual(await contentOf(unbroken[1]));
  });

  it("notices that the shop has changed between two attempts", async () => {
    const [dataDir, database] = await prepare();
    await expect(move(dataDir, database, {}, stopAt("Adding", 1))).rejects.toThrow("Stopped.");
    await withStore(dataDir, async ({ db }) => {
      await db.deleteFrom("accounts").where("name", "=", "bo").execute();
      await createApiKey(db, "new till", Date.now());
    });
    expect((await move(dataDir, database)).said).toContain("have changed since the last attempt");
    expect(await askPostgres(database, "select name from accounts")).toEqual([{ name: "ada" }]);
    expect(await askPostgres(database, "select from api_keys")).toHaveLength(2);
  });

  it.each([
    ["delete from TABLE where place = 2", "rows of audit_events arrived"],
    ["update TABLE set actor = 'nobody' where place = 2", "does not verify"],
  ])("discards a copy that went wrong: %s", async (damage, message) => {
    const [dataDir, database] = await prepare();
    await expect(move(dataDir, database, {}, stopAt("Adding", 1))).rejects.toThrow("Stopped.");
    const [{ name }] = await askPostgres(
      database,
      `select table_name as name from information_schema.columns where column_name = 'previous_hash'
        and table_schema = current_schema() and table_name like 'move%'`,
    );
    await askPostgres(database, damage.replace("TABLE", name));
    await expect(move(dataDir, database)).rejects.toThrow(message);
    expect(await askPostgres(database, "select from accounts")).toEqual([]);
    expect((await move(dataDir, database)).outcome).toBe("moved");
  });

  it("can be abandoned, and repeated after its success", async () => {
    const [dataDir, database] = await prepare();
    const run = (...words: string[]) => command(dataDir, "move", "--database", database, ...words);
    await expect(move(dataDir, database, {}, stopAt("Copying", 5))).rejects.toThrow("Stopped.");
    expect(await run("--abandon")).toContain("Deleted the unfinished copy");
    expect((await tablesIn(database)).filter((name) => name.startsWith("move_"))).toEqual([]);
    await move(dataDir, database);
    const content = await contentOf(database);
    expect(await run()).toContain("already been moved");
    await expect(run("--shop", "again")).rejects.toThrow("SQLite file is out of date");
    // As if it had been killed between the commit and this file.
    await rm(join(dataDir, PLACE_FILE));
    await expect(run("--shop", "again")).rejects.toThrow("moved under another id");
    expect(JSON.parse(await run("--json")).outcome).toBe("already-moved");
    await rm(join(dataDir, PLACE_FILE));
    await withStore(dataDir, ({ db }) => createApiKey(db, "new till", Date.now()));
    await expect(run()).rejects.toThrow("has changed since");
    expect(await contentOf(database)).toEqual(content);
  });

  it("writes nothing in a dry run, with wrong keys, or from a broken log", async () => {
    const [dataDir, database] = await prepare();
    const keysFile = join(dataDir, "chain-keys.json");
    const dry = await move(dataDir, database, { dryRun: true, keysFile });
    expect(dry).toMatchObject({ outcome: "possible", rows: { accounts: 2, tacs: TACS } });
    await rm(join(dataDir, "audit"), { recursive: true });
    await expect(move(dataDir, database, { keysFile })).rejects.toThrow("audit log is broken");
    await createKeys(join(dataDir, KEY_FILE));
    await expect(move(dataDir, database)).rejects.toThrow("shop's own key file");
    await writeFile(
      join(dataDir, DATABASE_FILE),
      "not a database, though long enough for a header",
    );
    await expect(move(dataDir, database)).rejects.toThrow("is damaged");
    await expect(move(join(dataDir, "typo"), database)).rejects.toThrow(
      "no terminal's data folder",
    );
    await expect(command(dataDir, "move")).rejects.toThrow("with --database");
    expect(await tablesIn(database)).toEqual([]);
    expect([keysFile, join(dataDir, PLACE_FILE)].filter(existsSync)).toEqual([]);
  });

  it("waits for the verifier to stop, and ends the sessions that its crash left open", async () => {
    const [running, database] = await prepare();
    const verifier = await startTestVerifier({ dataDir: running, analyst: new ScriptedAnalyst() });
    const { id } = await verifier.staff.start(shop.repeatable);
    await expect(move(running, database)).rejects.toThrow("already using");
    // The verifier has been idle for as long as the lock was waited for. Its write-ahead log is full.
    await expect.poll(async () => (await auditReport(running)).unsignedRows).toBe(0);
    const crashed = await copyOf(running).finally(() => verifier.close());
    expect((await move(crashed, database)).said).toContain("will end as expired: 1");
    const after = await startTestVerifier({ dataDir: crashed, analyst: new ScriptedAnalyst() });
    onTestFinished(() => after.close());
    const session = await new StaffClient(after.staffUrl, shop.key).session(id);
    expect(session).toMatchObject({ state: "expired", reason: "verifier-restarted" });
  });

  it("makes a verifier that starts in the arriving shop wait for its log and its keys", async () => {
    const [dataDir, database] = await prepare();
    const keysFile = join(dataDir, "chain-keys.json");
    await createKeys(keysFile);
    const run = (...stop) => move(dataDir, database, { keysFile }, ...stop);
    await expect(run(stopAt("Adding", 1))).rejects.toThrow("Stopped.");
    // The move's last statement drops this table, and so waits for its reader.
    const table = (await tablesIn(database)).find((name) => name.startsWith("move_"));
    const reader = new pg.Client(database);
    await reader.connect();
    onTestFinished(() => reader.end());
    const [, { rows }] = await reader.query(`begin; select pg_backend_pid() as pid from ${table}`);
    async function heldUpBy(pid: number): Promise<number> {
      const sql = "select pid from pg_stat_activity where $1 = any(pg_blocking_pids(pid))";
      await expect.poll(() => askPostgres(database, sql, pid)).not.toEqual([]);
      return (await askPostgres(database, sql, pid))[0].pid;
    }
    const moving = run();
    const mover = await heldUpBy(rows[0].pid);
    const own = await emptyFolder();
    onTestFinished(() => removeFolder(own));
    const [analyst, logger] = [new ScriptedAnalyst(), pino({ enabled: false })];
    const listeners = { port: 0, phonePort: 0, phoneHost: "127.0.0.1" };
    const starting = startVerifier({
      dataDir: own,
      database,
      keysFile,
      analyst,
      logger,
      ...listeners,
    });
    await heldUpBy(mover);
    await reader.query("commit");
    await moving;
    await (await starting).close();
    expect(await auditReport(dataDir)).toMatchObject({ status: "intact", unsignedRows: 0 });
  });

  it("takes a folder of each released format, and leaves it in that format", async () => {
    const database = await emptyDatabase();
    let keysFile: string | undefined;
    for (const [schema, status] of [
      [4, "unavailable"],
      [10, "intact"],
      [15, "intact"],
    ]) {
      const dataDir = await copyOf(join(import.meta.dirname, `../store/released/schema-${schema}`));
      const file = gunzipSync(await readFile(join(dataDir, `${DATABASE_FILE}.gz`)));
      await writeFile(join(dataDir, DATABASE_FILE), file);
      keysFile ??= join(dataDir, "chain-keys.json");
      const more = { keysFile, shop: `release-${schema}`, prefix: `${schema}-` };
      const result = await move(dataDir, database, more);
      expect(result).toMatchObject({ auditLog: status, rows: { phones: 1 } });
      expect((await auditReport(dataDir)).status).toBe(status);
      expect((await bytesOf(dataDir)).equals(file)).toBe(true);
    }
  });
});
