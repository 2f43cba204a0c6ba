import { copyFile, readFile, rm, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { sql } from "kysely";
import { afterEach, beforeEach, describe, expect, it, onTestFinished } from "vitest";
import { lockDataFolder } from "../../main/store/data-folder.ts";
import { MIGRATIONS, migrate } from "../../main/store/migrations.ts";
import { DATABASE_FILE, KEY_FILE, openStore } from "../../main/store/open.ts";
import { PLACE_FILE } from "../../main/store/place.ts";
import type { Db } from "../../main/store/schema.ts";
import { connectSqlite } from "../../main/store/sqlite.ts";
import {
  aboutSqlite,
  ON_POSTGRES,
  placesHolding,
  query,
  removeFolder,
  temporaryFolder,
} from "../support/verifier.ts";

let folder: string;
beforeEach(async () => {
  folder = await temporaryFolder();
});
afterEach(() => removeFolder(folder));

async function create(dataDir: string): Promise<string> {
  const { db, keys } = await openStore(dataDir);
  await db.destroy();
  return keys.fingerprints.toString("hex");
}

async function tables(db: Db): Promise<string[]> {
  return (await db.introspection.getTables()).map(({ name }) => name).sort();
}

describe("opening a data folder", () => {
  it("keeps its keys from one start to the next, outside the database", async () => {
    const key = await create(folder);
    expect(await create(folder)).toBe(key);
    const { secret } = JSON.parse(await readFile(join(folder, KEY_FILE), "utf8"));
    expect(await placesHolding(folder, secret)).toEqual([KEY_FILE]);
    for (const form of [key, Buffer.from(key, "hex")])
      expect(await placesHolding(folder, form)).toEqual([]);
  });

  it.skipIf(process.platform === "win32")("lets only the owner read it", async () => {
    await create(folder);
    for (const name of [KEY_FILE, ON_POSTGRES ? PLACE_FILE : DATABASE_FILE]) {
      expect((await stat(join(folder, name))).mode & 0o777).toBe(0o600);
    }
  });

  it.skipIf(aboutSqlite("its write-ahead log"))(
    "writes ahead, and syncs every commit",
    async () => {
      const { db } = await openStore(folder);
      expect((await sql`pragma journal_mode`.execute(db)).rows).toEqual([{ journal_mode: "wal" }]);
      expect((await sql`pragma synchronous`.execute(db)).rows).toEqual([{ synchronous: 2 }]);
      await db.destroy();
    },
  );

  it("refuses missing keys, and makes no new ones", async () => {
    await create(folder);
    await rm(join(folder, KEY_FILE));
    await expect(openStore(folder)).rejects.toMatchObject({ problem: "missing-keys" });
    await expect(stat(join(folder, KEY_FILE))).rejects.toMatchObject({ code: "ENOENT" });
  });

  it("refuses another database's keys, and a damaged key file", async () => {
    await create(folder);
    const other = await temporaryFolder();
    onTestFinished(() => removeFolder(other));
    await create(other);
    await copyFile(join(other, KEY_FILE), join(folder, KEY_FILE));
    await expect(openStore(folder)).rejects.toThrow(/belongs to another database/);
    await writeFile(join(folder, KEY_FILE), "{");
    await expect(openStore(folder)).rejects.toThrow(/damaged/);
  });

  it("refuses a newer database", async () => {
    await create(folder);
    if (ON_POSTGRES) query(folder, "insert into migrations (name) values ('of a later version')");
    else query(folder, `pragma user_version = ${MIGRATIONS.length + 1}`);
    await expect(openStore(folder)).rejects.toMatchObject({ problem: "newer-database" });
  });

  it.skipIf(aboutSqlite("its file"))("refuses a file that is no database", async () => {
    await writeFile(join(folder, DATABASE_FILE), "not a database ".repeat(100));
    await expect(openStore(folder)).rejects.toMatchObject({ problem: "damaged-database" });
  });

  it("names a folder that it cannot write to", async () => {
    await writeFile(join(folder, "file"), "");
    await expect(openStore(join(folder, "file", "data"))).rejects.toThrow(join(folder, "file"));
  });

  it("is locked for one verifier at a time", () => {
    const release = lockDataFolder(folder);
    expect(() => lockDataFolder(folder)).toThrow(/Another verifier/);
    release();
    expect(() => lockDataFolder(folder)()).not.toThrow();
  });
});

describe.skipIf(aboutSqlite("its migrations"))("migrations", () => {
  const ADDED = [
    ["api_keys", "kiosks", "settings", "sign_ins", "staff"],
    ["accounts", "browsers", "fingerprint_data", "fingerprints", "lookalikes", "phones"],
    ["audit_events", "challenges", "sessions"],
    ["guesses"],
    ["cards"],
    ["session_index"],
    [],
    [],
    ["bypass_codes", "idempotency_keys"],
    ["pairing_codes"],
    ["screenings"],
    ["profiles"],
    ["digests"],
    ["trace_digests"],
    ["imeis", "tacs"],
    ["photo_sign_ins", "recovery_codes", "staff_fingerprints", "staff_phones"],
  ];

  it.each(MIGRATIONS.map(({ name }, index) => ({ name, index })))(
    "$name adds its tables and keeps what was there",
    async ({ index }) => {
      const db = connectSqlite(":memory:");
      await migrate(db, MIGRATIONS.slice(0, Math.max(index, 1)));
      await db.insertInto("settings").values({ name: "shop", value: "{}" }).execute();
      await migrate(db, MIGRATIONS.slice(0, index + 1));
      expect(ADDED[index]).toBeDefined();
      expect(await tables(db)).toEqual(
        ADDED.slice(0, index + 1)
          .flat()
          .sort(),
      );
      expect(await db.selectFrom("settings").selectAll().execute()).toHaveLength(1);
      await db.destroy();
    },
  );

  it("change nothing if one of them fails", async () => {
    const db = connectSqlite(":memory:");
    await expect(
      migrate(db, [...MIGRATIONS, { name: "broken", statements: ["nonsense"] }]),
    ).rejects.toThrow(/syntax/);
    expect(await tables(db)).toEqual([]);
    await db.destroy();
  });
});
