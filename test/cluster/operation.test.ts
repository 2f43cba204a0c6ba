import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { registerBackup } from "../../main/cli/backup.ts";
import type { Finding, Health } from "../../main/contract/health.ts";
import { examineChain } from "../../main/doctor/examine-chain.ts";
import { readRun } from "../../main/doctor/run.ts";
import type { System } from "../../main/doctor/system.ts";
import { THIS_MACHINE } from "../../main/network/machine.ts";
import { CERTIFICATE_FILE } from "../../main/network/self-signed.ts";
import { openStore } from "../../main/store/open.ts";
import { findPlace } from "../../main/store/place.ts";
import { addShop } from "../../main/store/postgres/shops.ts";
import { inShop } from "../../main/store/shop-scope.ts";
import { completeFirstRun } from "../../main/store/staff.ts";
import { runCommand } from "../cli/in-process.ts";
import { enrolledCustomer } from "../http/customer.ts";
import { ScriptedAnalyst } from "../http/scripted-analyst.ts";
import { dropDatabase, freePort, newDatabase } from "../support/postgres.ts";
import { lacksPostgres } from "../support/requirements.ts";
import {
  emptyFolder,
  FIRST_RUN,
  removeFolder,
  StaffClient,
  startTestVerifier,
} from "../support/verifier.ts";
import { at, type Pair, startPair } from "./pair.ts";

const PATIENCE = { timeout: 30_000 };
const SYSTEM: System = {
  clockIsSynchronised: async () => true,
  screens: async () => null,
  freeBytes: async () => 50e9,
  readers: async () => null,
};

const byName = (checks: readonly Finding[]): Record<string, string> =>
  Object.fromEntries(checks.map(({ name, outcome }) => [name, outcome]));

describe.skipIf(lacksPostgres())("running a chain", () => {
  let pair: Pair;
  let dataDir: string;

  beforeAll(async () => {
    pair = await startPair();
    dataDir = pair.both.dataDir;
  });
  afterAll(() => pair.close());

  async function doctor(options = {}, folder = dataDir): Promise<Finding[]> {
    const place = await findPlace(folder, options);
    const given = { dataDir: folder, nowMs: Date.now(), machine: THIS_MACHINE, system: SYSTEM };
    return examineChain(given, place.database, place);
  }

  async function another(options = {}) {
    const analyst = new ScriptedAnalyst();
    const verifier = await startTestVerifier({ dataDir, analyst, ...options });
    onTestFinished(() => verifier.close());
    return { verifier, analyst };
  }

  it("refuses what belongs to one machine, and shows a manager none of it", async () => {
    for (const route of [
      "GET /backups",
      "POST /backups",
      "PUT /backups/schedule",
      "POST /backups/accept-folder",
      "PUT /backups/encryption",
      "PATCH /settings/network",
      "PUT /settings/certificate",
      "DELETE /settings/certificate",
      "GET /settings/self-signed.crt",
    ]) {
      const [method, path] = route.split(" ");
      await expect(pair.manager.call(method, `/office${path}`), route).rejects.toThrow(
        "409 set-by-operator",
      );
    }
    const settings = await pair.manager.call("GET", "/office/settings");
    expect(Object.keys(settings)).toEqual(["shop", "bounds", "links"]);
    const file = join(dataDir, "shop.backup");
    for (const words of [
      ["backup", "--out", file],
      ["restore", file],
    ])
      await expect(runCommand([registerBackup], ...words, "--data", dataDir)).rejects.toThrow(
        "pg_dump",
      );
    await expect(another({ trial: { maxBytes: 1e6 } })).rejects.toThrow("--trial needs SQLite");
  });

  it("gives each shop's health page its own log, and nothing of the machines", async () => {
    const { db } = await openStore(dataDir);
    await addShop(db, "north", 0);
    await inShop("north", () => completeFirstRun(db, FIRST_RUN, Date.now())).finally(() =>
      db.destroy(),
    );
    const managers = ["main", "north"].map((shop) => {
      const manager = new StaffClient(pair.verifiers[0].staffUrl);
      manager.headers["grainpass-shop"] = shop;
      return manager;
    });
    for (const manager of managers) await manager.call("POST", "/sign-in", FIRST_RUN.manager);
    const { checks } = await managers[1].call<Health>("GET", "/office/health");
    expect(new Set(Object.values(byName(checks)))).toEqual(new Set(["unavailable"]));
    expect(JSON.stringify(checks)).not.toMatch(/127\.0|grainpass-test/);
    await pair.sql(`alter table audit_events disable trigger audit_events_no_update;
      update audit_events set actor = 'nobody' where shop_id = 'north' and seq = 1`);
    const records = await Promise.all(
      managers.map(async (one) => (await one.call<Health>("GET", "/office/health/records")).checks),
    );
    expect(records.map(byName)).toEqual([{ "audit-log": "pass" }, { "audit-log": "fail" }]);
    expect(byName(await doctor({ shop: "north" }))["audit-log"]).toBe("fail");
  });

  it("has doctor pass only what it has checked", async () => {
    expect(byName(await doctor())).toMatchObject({
      verifier: "pass",
      keys: "pass",
      database: "pass",
      "database-clock": "pass",
      "audit-log": "pass",
      space: "unavailable",
      backups: "unavailable",
      pages: "unavailable",
    });
    const readOnly = `${pair.database}%20-cdefault_transaction_read_only%3Don`;
    expect(byName(await doctor({ database: readOnly })).writes).toBe("fail");
    const noKeys = await doctor({ keysFile: join(dataDir, "other.json") });
    expect(byName(noKeys)).toMatchObject({ keys: "fail", "audit-log": "unavailable" });
    const away = await doctor({ database: `postgres://u:secret@127.0.0.1:${await freePort()}/x` });
    expect(byName(away)).toMatchObject({ database: "fail", keys: "unavailable" });
    expect(JSON.stringify(away)).not.toContain("secret");
  });

  it("is not ready once a newer version has migrated the schema", async () => {
    await pair.sql("insert into migrations (name) values ('of the future')");
    const response = await fetch(`${pair.verifiers[0].staffUrl}/readyz`);
    expect([response.status, (await response.json()).code]).toEqual([503, "other-schema"]);
    expect(byName(await doctor()).database).toBe("fail");
    await pair.sql("delete from migrations where name = 'of the future'");
    expect((await fetch(`${pair.verifiers[0].staffUrl}/readyz`)).status).toBe(200);
  });

  it("lets first starts in one folder share a certificate, and one of them write the run file", async () => {
    const [folder, database] = [await emptyFolder(), await newDatabase()];
    onTestFinished(() => Promise.all([dropDatabase(database), removeFolder(folder)]));
    expect(byName(await doctor({ database }, folder)).database).toBe("warn");
    expect(existsSync(join(folder, "keys.json"))).toBe(false);
    const options = { dataDir: folder, database, networkCheckMs: 25 };
    const verifiers = (await Promise.all([1, 2, 3].map(() => another(options)))).map(
      ({ verifier }) => verifier,
    );
    const stored = await readFile(join(folder, CERTIFICATE_FILE), "utf8");
    expect(verifiers.map(({ certificate }) => certificate)).toEqual([stored, stored, stored]);
    async function described() {
      const port = (await readRun(folder))?.staffPort;
      return verifiers.find(({ staffUrl }) => staffUrl.endsWith(`:${port}`));
    }
    await expect.poll(described, PATIENCE).toBeDefined();
    const first = await described();
    await first.close();
    await expect.poll(described, PATIENCE).not.toBe(first);
  });

  it.each([
    ["waits for a verdict", 60_000, "drained"],
    ["gives up on a hung analysis", 50, "drain-cut-short"],
  ])("%s in a drain, and leaves the session to the others", async (_, drainMs, ending) => {
    const { verifier, analyst } = await another({ limits: { drainMs } });
    const ada = await enrolledCustomer(verifier);
    const session = await ada.begin();
    const { promise, resolve } = Promise.withResolvers<void>();
    analyst.gate = promise;
    const judged = ada.shoot(session);
    const current = () => pair.both.staff.session(session.id);
    await expect.poll(async () => (await current()).analysing, PATIENCE).toBe(true);

    const drained = verifier.drain();
    expect((await fetch(`${verifier.staffUrl}/readyz`)).status).toBe(503);
    await expect(verifier.staff.session(session.id)).rejects.toThrow("503 stopping");
    await expect(ada.browser.status(session.phoneUrl)).rejects.toThrow("ECONNREFUSED");
    if (ending === "drained") resolve();
    await drained;
    expect(verifier.logLines.at(-1)).toContain(`"${ending}"`);
    resolve();
    expect((await judged).photosAccepted).toBe(1);
    await verifier.close();
    ada.verifier = pair.both;
    const elsewhere = { ...session, phoneUrl: at(pair.both.phoneUrl, session.phoneUrl) };
    expect((await ada.finish(elsewhere)).state).toBe("approved");
  });
});
