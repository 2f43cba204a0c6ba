import { readdir, stat } from "node:fs/promises";
import { createServer } from "node:net";
import { join } from "node:path";
import { inspect } from "node:util";
import { sql } from "kysely";
import { afterEach, beforeEach, describe, expect, it, onTestFinished } from "vitest";
import { createKeys } from "../../main/store/keys.ts";
import { KEY_FILE, type OpenOptions, openStore } from "../../main/store/open.ts";
import { findPlace } from "../../main/store/place.ts";
import { migratePostgres, POSTGRES_MIGRATIONS } from "../../main/store/postgres/migrations.ts";
import { emptyFolder, removeFolder } from "../support/data-folder.ts";
import { askPostgres, dropDatabase, newDatabase } from "../support/postgres.ts";
import { lacksPostgres } from "../support/requirements.ts";

const PASSWORD = "seven-rye-loaves";

let folder: string;
beforeEach(async () => {
  folder = await emptyFolder();
});
afterEach(() => removeFolder(folder));

/** Gives what tells one set of keys from another. */
async function start(options: OpenOptions, dataDir = folder): Promise<string> {
  const { db, keys } = await openStore(dataDir, options);
  await db.destroy();
  return keys.check;
}

/** The error, with its stack and its causes, holds no password. */
async function refusal(database: string): Promise<string> {
  const error = await start({ database }).catch((thrown: unknown) => thrown);
  expect(error).toMatchObject({ problem: "unusable-database" });
  expect(inspect(error, { depth: null })).not.toContain(PASSWORD);
  return error.message;
}

describe("an address", () => {
  it.each([
    `mysql://ada:${PASSWORD}@127.0.0.1/shops`,
    `ada:${PASSWORD}@127.0.0.1/shops`,
    `postgres://ada:${PASSWORD}@127.0.0.1:port/shops`,
    `postgres://ada:${PASSWORD}@[::1/shops`,
    `postgres://ada:${PASSWORD}/#@127.0.0.1/shops`,
    "",
  ])("that is malformed is refused with the right form: %s", async (address) => {
    expect(await refusal(address)).toContain("postgres://USER:PASSWORD@HOST:PORT/NAME");
    expect(await readdir(folder)).toEqual([]);
  });

  it.each(["12/", "12?", "12#", "a@b?", "a@b#"])(
    "is refused if %s in its password would make that a host, a port or a name",
    async (start) => {
      const database = `postgres://ada:${start}${PASSWORD}@127.0.0.1/shops`;
      await expect(findPlace(folder, { database })).rejects.toThrow("must have the form");
      const escaped = database.replace(start, encodeURIComponent(start));
      expect((await findPlace(folder, { database: escaped })).database).toBe(escaped);
    },
  );

  it("at which no PostgreSQL answers is named without its password", async () => {
    const server = createServer((socket) => socket.destroy());
    await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
    const host = `127.0.0.1:${server.address().port}`;
    const address = `postgres://ada:${PASSWORD}@${host}/shops`;
    const hungUp = await refusal(address).finally(() => new Promise((done) => server.close(done)));
    expect(hungUp).toContain(`shops at ${host}`);
    expect(await refusal(address)).toMatch(/shops at .*ECONNREFUSED/);
    expect(await refusal(`${address}?sslrootcert=${join(folder, "ca.pem")}`)).toContain("ca.pem");
    expect(await readdir(folder)).toEqual([]);
  });
});

describe.skipIf(lacksPostgres())("a database", () => {
  let database: string;
  beforeEach(async () => {
    database = await newDatabase();
  });
  afterEach(() => dropDatabase(database));

  const applied = async (): Promise<string[]> =>
    (await askPostgres(database, "select name from migrations")).map(({ name }) => name);

  it("is migrated once, and gets one key file, when six verifiers start at once", async () => {
    const keysFile = join(folder, KEY_FILE);
    const names = ["a", "b", "c", "d", "e", "f"];
    const checks = await Promise.all(
      names.map((name) => start({ database, keysFile }, join(folder, name))),
    );
    expect(new Set([...checks, await start({ database })]).size).toBe(1);
    expect(await applied()).toEqual(POSTGRES_MIGRATIONS.map(({ name }) => name));
    expect((await readdir(folder, { recursive: true })).sort()).toEqual([...names, KEY_FILE]);
  });

  it("makes the key file's folder for its owner alone", async () => {
    await start({ database, keysFile: join(folder, "shared", KEY_FILE) });
    expect((await stat(join(folder, "shared"))).mode & 0o077).toBe(0);
  });

  it("lets one in of those that start at once with key files of their own", async () => {
    const names = ["a", "b", "c"];
    const outcomes = await Promise.all(
      names.map((name) =>
        start({ database }, join(folder, name)).then(
          () => "started",
          ({ problem }) => problem,
        ),
      ),
    );
    expect(outcomes.sort()).toEqual(["missing-keys", "missing-keys", "started"]);
    expect(await readdir(folder, { recursive: true })).toHaveLength(names.length + 1);
  });

  it("refuses missing and wrong keys, and goes on taking the right ones", async () => {
    const check = await start({ database });
    const keysFile = join(folder, "other.json");
    const refused = (problem: string) => ({ problem, message: expect.stringContaining("--keys") });
    await expect(start({ database, keysFile })).rejects.toMatchObject(refused("missing-keys"));
    expect(await readdir(folder)).toEqual([KEY_FILE]);
    await createKeys(keysFile);
    await expect(start({ database, keysFile })).rejects.toMatchObject(refused("wrong-keys"));
    expect(await start({ database })).toBe(check);
  });

  it("takes a later migration whole or not at all, and then refuses this version", async () => {
    const { db, cluster } = await openStore(folder, { database });
    onTestFinished(() => db.destroy());
    const later = (...statements: string[]) =>
      migratePostgres(db, cluster.schema, [...POSTGRES_MIGRATIONS, { name: "later", statements }]);
    const addition = "alter table kiosks add column colour text";
    const colours = () => sql`select colour from kiosks`.execute(db);
    await expect(later(addition, "nonsense")).rejects.toThrow("syntax");
    await expect(colours()).rejects.toThrow('"colour" does not exist');
    await start({ database });
    await later(addition);
    expect((await colours()).rows).toEqual([]);
    await expect(start({ database })).rejects.toMatchObject({ problem: "newer-database" });
  });

  it("says which user, database, schema or shop does not exist", async () => {
    const changed = (parts: Partial<URL>) =>
      Object.assign(new URL(database), { password: PASSWORD }, parts).href;
    expect(await refusal(changed({ username: "stranger" }))).toContain('"stranger"');
    expect(await refusal(changed({ pathname: "/mistyped" }))).toContain("mistyped");
    expect(await refusal(changed({ search: "options=-csearch_path=none" }))).toContain("schema");
    await expect(start({ database, shop: "moon" })).rejects.toMatchObject({
      problem: "unknown-shop",
    });
  });
});
