import { mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { importJWK, jwtVerify } from "jose";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { publicKeyPem } from "../../../main/audit/chain/signed-line.ts";
import { registerCustomers } from "../../../main/cli/customers.ts";
import { extractFeatures } from "../../../main/device-profile/extract.ts";
import { examineChain } from "../../../main/doctor/examine-chain.ts";
import { RENAMES_FILE } from "../../../main/move/notes.ts";
import { THIS_MACHINE } from "../../../main/network/machine.ts";
import { PhoneClient } from "../../../main/simulator/phone-client.ts";
import { digestCard } from "../../../main/store/cards.ts";
import { partOpener } from "../../../main/store/digests.ts";
import { isImeiEnrolled } from "../../../main/store/imeis.ts";
import { readKeys } from "../../../main/store/keys.ts";
import { lookUpImei } from "../../../main/store/moved-hashes.ts";
import { KEY_FILE } from "../../../main/store/open.ts";
import { findPlace } from "../../../main/store/place.ts";
import { addShop } from "../../../main/store/postgres/shops.ts";
import { findAlikeTwins, readMembers } from "../../../main/store/profile-search.ts";
import { readMailAccount } from "../../../main/store/sign-in/settings.ts";
import { runCommand } from "../../cli/in-process.ts";
import { Customer, PIN } from "../../http/customer.ts";
import { ScriptedAnalyst } from "../../http/scripted-analyst.ts";
import released from "../../store/released/schema-15/callers.json" with { type: "json" };
import { askPostgres, dropDatabase, newDatabase } from "../../support/postgres.ts";
import { lacksPostgres } from "../../support/requirements.ts";
import {
  query,
  removeFolder,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
} from "../../support/verifier.ts";
import { auditReport, copyOf, move, tablesIn, withStore } from "../moving.ts";
import {
  MAIL_PASSWORD,
  makeSqliteShop,
  profiled,
  SHARED_CARD,
  type SqliteShop,
} from "../sqlite-shop.ts";

describe.skipIf(lacksPostgres())(
  "a second shop with other keys, moved into a running chain",
  () => {
    let first: SqliteShop;
    let second: SqliteShop;
    let database: string;
    let verifier: TestVerifier;
    let north: { shop: string; keysFile: string };
    const analyst = new ScriptedAnalyst();

    const tillOf = ({ key }: SqliteShop) => new StaffClient(verifier.staffUrl, key);
    /** The same browser, now at the chain's verifier. */
    const inNorth = (browser: StaffClient): StaffClient => {
      Object.assign(browser.headers, { origin: verifier.staffUrl, "grainpass-shop": "north" });
      return Object.assign(browser, { url: verifier.staffUrl });
    };
    const withOldCookie = ({ cookieHeader }: PhoneClient) =>
      new PhoneClient(verifier.certificate, [cookieHeader]);
    const visit = (shop: SqliteShop, { sensor, browser }: Customer, account: string) =>
      new Customer(
        { ...verifier, staff: tillOf(shop) },
        { account, sensor, browser: profiled(withOldCookie(browser)) },
      );
    const scan = async (shop: SqliteShop, text: string) =>
      (await tillOf(shop).call("POST", "/identify", { text, source: "scanned" })).account;

    beforeAll(async () => {
      first = await makeSqliteShop(["ada", "bo"], "353918051234563");
      second = await makeSqliteShop(["cy", "ada"], "490154203237518");
      database = await newDatabase();
      north = { shop: "north", keysFile: join(first.dataDir, KEY_FILE) };
      await move(first.dataDir, database);
      verifier = await startTestVerifier({ dataDir: first.dataDir, analyst });
    });
    afterAll(async () => {
      await verifier.close();
      await Promise.all([first, second].map(({ dataDir }) => removeFolder(dataDir)));
      await dropDatabase(database);
    });

    it("is refused, before anything is written, for what cannot be carried", async () => {
      const [dataDir, tables] = [await copyOf(second.dataDir), await tablesIn(database)];
      const refusal = (more: object) => expect(move(dataDir, database, more)).rejects;
      await refusal({ shop: "north" }).toThrow("belongs to another database. Give --keys");
      await refusal({ ...north, shop: "main" }).toThrow('"main" has records of its own');
      await refusal(north).toThrow('already has accounts with these names: "ada". ');
      await refusal({ ...north, prefix: "n".repeat(126) }).toThrow("no account can have");
      await askPostgres(database, "update accounts set name = 'n-ada' where name = 'bo'");
      await refusal({ ...north, prefix: "n-" }).toThrow('taken too: "n-ada"');
      await askPostgres(database, "update accounts set name = 'bo' where name = 'n-ada'");
      const all = await move(dataDir, database, {
        ...north,
        prefix: "n-",
        renameAll: true,
        dryRun: true,
      });
      expect(all.renamed).toBe(2);
      await mkdir(join(dataDir, "trial"));
      await writeFile(join(dataDir, "trial", "a.1.photo"), "");
      await refusal({ ...north, prefix: "n-" }).toThrow("grainpass trial clear");
      await rm(join(dataDir, "trial"), { recursive: true });
      const { card_hash: hash } = (await askPostgres(database, "select card_hash from cards"))[0];
      await withStore(dataDir, ({ db, keys }) => {
        const own = digestCard(keys, second.card).hash;
        return db
          .updateTable("cards")
          .set({ card_hash: hash })
          .where("card_hash", "=", own)
          .execute();
      });
      await refusal({ ...north, prefix: "n-" }).toThrow('same cards as these accounts: "cy"');
      expect(await tablesIn(database)).toEqual(tables);
    });

    it("adds nothing if the chain takes one of its names during the copy", async () => {
      const rename = (from: string, to: string) =>
        query(first.dataDir, "update accounts set name = ? where name = ?", to, from);
      onTestFinished(() => void rename("cy", "bo"));
      const moving = move(second.dataDir, database, { ...north, prefix: "n-" }, (phase) => {
        if (phase === "Copying") rename("bo", "cy");
      });
      await expect(moving).rejects.toThrow("accounts_name_key");
      expect(await askPostgres(database, "select id from shops")).toEqual([{ id: "main" }]);
      expect(await askPostgres(database, "select from accounts")).toHaveLength(2);
    });

    it("says what changes, and moves with a prefix into a shop that was visited while empty", async () => {
      await withStore(first.dataDir, ({ db }) => addShop(db, "north", 0));
      await inNorth(new StaffClient(verifier.staffUrl)).call("GET", "/sign-in");
      const { said, renamed } = await move(second.dataDir, database, { ...north, prefix: "n-" });
      for (const note of ["other keys", "Cards cannot be compared", "phone models", "game traces"])
        expect(said).toContain(note);
      expect(renamed).toBe(1);
      expect(await readFile(join(second.dataDir, RENAMES_FILE), "utf8")).toBe("ada\tn-ada\n");
      const named =
        "select distinct record::json ->> 'account' as name from sessions where shop_id = 'north'";
      const names = (await askPostgres(database, named)).map(({ name }) => name);
      expect(names).toContain("n-ada");
      expect(names).not.toContain("ada");
    });

    it("approves every phone of both shops in both, with its old cookie and no PIN", async () => {
      const people = [...first.customers, ...second.customers];
      for (const [index, account] of ["ada", "bo", "cy", "n-ada"].entries()) {
        for (const shop of [first, second]) {
          const { state, checks } = await visit(shop, people[index], account).buy();
          expect(state, account).toBe("approved");
          expect(checks.at(-1)).toMatchObject({ name: "profile", outcome: "pass", score: 1 });
          expect(analyst.compared[0].lookalikes).toHaveLength(1);
        }
      }
      expect((await visit(second, second.customers[1], "ada").buy()).state).toBe("rejected");
      expect(await askPostgres(database, "select from profiles")).toHaveLength(4);
    });

    it("knows no cookie that none of its shops has signed", async () => {
      const [cy] = second.customers;
      const unsigned = cy.browser.cookieHeader.replace(/\.[^.]*$/, `.${"A".repeat(43)}`);
      const stranger = visit(second, { ...cy, browser: { cookieHeader: unsigned } }, "cy");
      const { id, reason } = await stranger.buy();
      expect(reason).toBe("new-browser");
      await tillOf(second).cancel(id);
    });

    it("takes the PIN in any shop, and still counts the wrong one from before", async () => {
      const { id } = await visit(first, second.customers[1], "n-ada").buy(
        {},
        { amountMinor: 50_000 },
      );
      expect((await tillOf(first).pin(id, "0000")).state).toBe("step-up");
      const counts = await askPostgres(
        database,
        "select wrong from guesses where subject like 'pin:%' order by 1",
      );
      expect(counts).toEqual([{ wrong: 1 }, { wrong: 2 }]);
      expect((await tillOf(first).pin(id, PIN)).state).toBe("approved");
    });

    it("finds each card anywhere, and by a number of both shops each one's own customer", async () => {
      expect([await scan(first, second.card), await scan(second, first.card)]).toEqual([
        "cy",
        "ada",
      ]);
      expect([await scan(first, SHARED_CARD), await scan(second, SHARED_CARD)]).toEqual([
        "ada",
        "cy",
      ]);
      const list = join(second.dataDir, "list.csv");
      await writeFile(list, `Account,Card\ncy,${second.card}\n`);
      const words = ["customers", "import", list, "--json", "--data", second.dataDir];
      expect(JSON.parse(await runCommand([registerCustomers], ...words)).counts.unchanged).toBe(1);
    });

    it("keeps the till's receipt key, idempotency keys and bypass codes, and the kiosk", async () => {
      const till = tillOf(second);
      expect(await till.call("GET", "/receipt-key")).toEqual(second.receiptKey);
      expect(await tillOf(first).call("GET", "/receipt-key")).toEqual(first.receiptKey);
      const { id } = await till.start(second.repeatable);
      const bypassed = await till.call("POST", `/sessions/${id}/bypass`, {
        code: second.bypassCode,
      });
      for (const { receipt } of [bypassed, await till.session(second.sale.id)])
        expect((await jwtVerify(receipt, await importJWK(second.receiptKey))).payload.account).toBe(
          "cy",
        );
      till.headers["idempotency-key"] = "sale 7";
      expect((await till.start(second.repeatable)).id).toBe(second.repeatedId);
      const display = await inNorth(second.kiosk).send("PUT", "/kiosk/display", {
        width: 640,
        height: 512,
      });
      expect(display.ok).toBe(true);
    });

    it("lets the manager in by photo, and by a recovery code in the browser that was trusted", async () => {
      const { manager, office, recoveryCode: code } = second;
      // The shop's own terminal, which has become one of the chain's verifiers.
      const terminal = await startTestVerifier({ dataDir: second.dataDir, analyst });
      onTestFinished(() => terminal.close());
      manager.verifier = terminal;
      expect((await (await manager.signIn()).call("GET", "/sign-in")).status).toBe("signed-in");
      expect((await inNorth(office).call("GET", "/sign-in")).status).toBe("signed-in");
      await office.call("POST", "/sign-out");
      await manager.begin(office);
      const state = await office.call("POST", "/sign-in/photo/recovery-code", { code });
      expect(state.status).toBe("signed-in");
    });

    it("has the digests, portraits, IMEIs and mail password under keys that the chain can use", async () => {
      await withStore(second.dataDir, async (store) => {
        const { db, keys } = store;
        expect((await readMailAccount(store)).password).toBe(MAIL_PASSWORD);
        for (const { imei } of [first, second])
          expect(await isImeiEnrolled(db, await lookUpImei(store, imei))).toBe(true);
        expect(await isImeiEnrolled(db, await lookUpImei(store, "356938035643809"))).toBe(false);
        const twins = await findAlikeTwins(store, extractFeatures(released.profile));
        expect(await readMembers(db, twins)).toHaveLength(4);
        const digests = await db
          .selectFrom("digests")
          .innerJoin("fingerprints", "id", "fingerprint_id")
          .select(["id", "phone_id as phoneId", "part", "sealed"])
          .execute();
        expect(new Set(digests.map(({ id }) => id)).size).toBe(4);
        for (const row of digests) {
          const open = partOpener(keys, row.part, new SharedArrayBuffer(row.sealed.length));
          expect(await open(row, row.sealed)).not.toBeNull();
        }
      });
    });

    it("goes on signing each log, under the key that its auditor has", async () => {
      for (const { dataDir } of [first, second]) {
        await expect
          .poll(() => auditReport(dataDir), { timeout: 30_000 })
          .toMatchObject({ status: "intact", unsignedRows: 0 });
        const { audit } = await readKeys(join(dataDir, KEY_FILE));
        expect(await withStore(dataDir, async ({ keys }) => publicKeyPem(keys.audit))).toBe(
          publicKeyPem(audit),
        );
      }
    });

    it("has doctor check its log with its own keys", async () => {
      const { dataDir } = second;
      const system = {
        clockIsSynchronised: async () => true,
        screens: async () => null,
        freeBytes: async () => 50e9,
        readers: async () => null,
      };
      const given = { dataDir, nowMs: Date.now(), machine: THIS_MACHINE, system };
      const findings = await examineChain(given, database, await findPlace(dataDir));
      expect(findings.find(({ name }) => name === "audit-log")).toMatchObject({ outcome: "pass" });
    });
  },
);
