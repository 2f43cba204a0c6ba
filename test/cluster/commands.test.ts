import { existsSync } from "node:fs";
import { rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { describeChain } from "../../main/cli/chain-notice.ts";
import { registerCustomers } from "../../main/cli/customers.ts";
import { registerKey } from "../../main/cli/key.ts";
import { registerShop } from "../../main/cli/shop.ts";
import { registerStaff } from "../../main/cli/staff.ts";
import { registerTrial } from "../../main/cli/trial.ts";
import { runCommand } from "../cli/in-process.ts";
import { askPostgres, dropDatabase, newDatabase } from "../support/postgres.ts";
import { lacksPostgres } from "../support/requirements.ts";
import { removeFolder, temporaryFolder } from "../support/verifier.ts";

const COMMANDS = [registerShop, registerStaff, registerKey, registerCustomers, registerTrial];

describe.skipIf(lacksPostgres())("commands on a chain", () => {
  let folder: string;
  let database: string;
  let setUp: string[];
  const run = (...words: string[]) =>
    runCommand(COMMANDS, ...words, "--data", folder, "--database", database);

  beforeAll(async () => {
    [folder, database] = [await temporaryFolder(), await newDatabase()];
    await writeFile(join(folder, "password"), "rye and caraway\n");
    await writeFile(join(folder, "list.csv"), "Account\nada\n");
    setUp = ["--name", "North", "--currency", "JPY", "--locale", "ja-JP", "--manager", "Mara"];
    setUp.push("--password-file", join(folder, "password"));
  });
  afterAll(() => Promise.all([dropDatabase(database), removeFolder(folder)]));

  it("make neither keys nor tables in an empty database if they only read", async () => {
    const dryRun = ["customers", "import", join(folder, "list.csv"), "--dry-run"];
    const readers = ["shop list", "staff list", "key list", "trial report"];
    for (const words of [dryRun, ...readers.map((command) => command.split(" "))])
      await expect(run(...words)).rejects.toThrow("holds no chain");
    const tables = "select from pg_tables where schemaname = current_schema()";
    expect(await askPostgres(database, tables)).toEqual([]);
    expect(existsSync(join(folder, "keys.json"))).toBe(false);
  });

  it("add a shop, and set it up at once or later", async () => {
    await run("shop", "add", "north", ...setUp);
    await run("shop", "add", "south-2");
    expect(await run("shop", "list")).toBe(
      "main     (not set up)\nnorth    JPY  North\nsouth-2  (not set up)\n",
    );
    await run("shop", "add", "main", ...setUp);
    const { shops } = JSON.parse(await run("shop", "list", "--json"));
    expect(shops[0]).toEqual({ id: "main", state: "open", name: "North", currency: "JPY" });
    expect(await run("staff", "list", "--shop", "north")).toContain("manager  active    Mara");
    expect(await run("staff", "list", "--shop", "south-2")).toContain("no staff");
    expect(await askPostgres(database, "select from sign_ins")).toEqual([]);
  });

  it("say which chain is served, and that a SQLite shop in the folder is not", async () => {
    const address = new URL(database);
    address.password = "caraway";
    const notice = () => describeChain(folder, { database: address.href, shop: "north" });
    const where = `postgres at ${address.host}, home shop north, keys in ${join(folder, "keys.json")}`;
    expect(await notice()).toEqual({ where, warning: null });
    await writeFile(join(folder, "grainpass.sqlite"), "");
    expect((await notice()).warning).toContain("grainpass move");
    await rm(join(folder, "grainpass.sqlite"));
  });

  it("name the cause of a refusal", async () => {
    const add = (...words: string[]) => expect(run("shop", "add", ...words)).rejects;
    for (const id of ["", "North", "a/b", "a--b", "a-", "ä", "a\n", "a".repeat(41)])
      await add(id).toThrow("cannot be a shop's id");
    await add("south-2").toThrow('already has a shop "south-2"');
    await add("north", ...setUp).toThrow('already has a shop "north"');
    await add("east", "--name", "East").toThrow("--currency is missing");
    await add("east", ...setUp, "--locale", "en_GB").toThrow("--locale: Use a BCP 47 tag");
    await add("east", ...setUp, "--currency", "euro").toThrow("--currency: ");
    await expect(run("staff", "list", "--shop", "east")).rejects.toThrow('no shop "east"');
    await expect(run("customers", "compact")).rejects.toThrow("vacuumdb");
    const onSqlite = runCommand(COMMANDS, "shop", "add", "east", "--data", folder);
    await expect(onSqlite).rejects.toThrow("SQLite holds one shop");
  });
});
