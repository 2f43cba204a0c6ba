import { randomUUID } from "node:crypto";
import { applyRetention } from "../../main/audit/chain/retention.ts";
import { Signer } from "../../main/audit/chain/signer.ts";
import type { Session } from "../../main/contract/session.ts";
import { PART_CELLS } from "../../main/prnu/digest-format.ts";
import type { PhoneClient } from "../../main/simulator/phone-client.ts";
import { recordAudit } from "../../main/store/audit.ts";
import { putDigest, sealDigest } from "../../main/store/digests.ts";
import { addImei, hashImei } from "../../main/store/imeis.ts";
import { openStore, type Store } from "../../main/store/open.ts";
import { addScreening } from "../../main/store/screenings.ts";
import { replaceTacs } from "../../main/store/tacs.ts";
import { addTrace } from "../../main/store/traces.ts";
import { Customer, PIN } from "../http/customer.ts";
import { pairedKiosk } from "../http/newcomer.ts";
import { ScriptedAnalyst } from "../http/scripted-analyst.ts";
import released from "../store/released/schema-15/callers.json" with { type: "json" };
import { OfficeWorker, PASSWORD, setHosts } from "../support/sign-in.ts";
import { emptyFolder, FIRST_RUN, StaffClient, startTestVerifier } from "../support/verifier.ts";

const DAY_MS = 86_400_000;
/** More than two batches. */
export const TACS = 2_100;
export const SHARED_CARD = "2900000000001";
export const MAIL_PASSWORD = "a letter's key";

/** It sends a profile before it confirms, as the page does. */
export function profiled(browser: PhoneClient): PhoneClient {
  const confirm = browser.confirm.bind(browser);
  browser.confirm = async (url) => {
    await browser.send("POST", `${url}/profile`, Buffer.from(JSON.stringify(released.profile)));
    return confirm(url);
  };
  return browser;
}

async function beginLongAgo(dataDir: string): Promise<void> {
  const { db } = await openStore(dataDir);
  for (let days = 63; days > 0; days -= 7) {
    const atMs = Date.now() - days * DAY_MS;
    await recordAudit(db, { event: { type: "verifier-started" }, actor: "verifier", atMs });
  }
  await db.destroy();
}

async function addTheRest(store: Store, dataDir: string, imei: string): Promise<void> {
  const { db, keys } = store;
  const { id } = await db.selectFrom("phones").select("id").executeTakeFirstOrThrow();
  await addImei(db, id, hashImei(keys, imei));
  await addScreening(db, id, { modes: {}, findings: [] });
  for (const place of await db
    .selectFrom("fingerprints")
    .select(["id", "phone_id as phoneId"])
    .execute())
    await putDigest(
      db,
      place.id,
      await sealDigest(
        keys,
        place,
        PART_CELLS.map(() => Buffer.from(imei)),
      ),
    );
  await addTrace(db, Buffer.from(imei), Date.now());
  const entries = Array.from({ length: TACS }, (_, index) => {
    return { tac: `${35_000_000 + index}`, brand: "Maker", model: imei, aliases: [] };
  });
  const report = { tacs: TACS, credit: null, merged: 0, skipped: 0, firstSkipped: [], digest: "" };
  const batches = [JSON.stringify(entries)];
  await replaceTacs(db, { report, batches }, { actor: "command-line", atMs: Date.now() });
  const options = { store, dataDir, now: Date.now };
  const signer = await Signer.open(options);
  await applyRetention(signer, options);
  await signer.finish();
}

/**
 * A stopped shop with rows in every table, and what its callers hold. `accounts` are enrolled, the
 * first two with cameras that look alike. The first has cards and a bypass code.
 */
export async function makeSqliteShop(accounts: readonly string[], imei: string) {
  const dataDir = await emptyFolder();
  await beginLongAgo(dataDir);
  const verifier = await startTestVerifier({ dataDir, analyst: new ScriptedAnalyst() });
  const office = new StaffClient(verifier.staffUrl);
  await office.call("POST", "/first-run", FIRST_RUN);
  const customers = accounts.map((account) => {
    const browser = profiled(verifier.newBrowser());
    return new Customer(verifier, { account, browser, sensor: `twin ${randomUUID()}` });
  });
  for (const customer of customers) await customer.enrol();
  const sale: Session = await customers[0].buy();
  const { customers: found } = await office.call("POST", "/office/customers/search", {
    text: accounts[0],
  });
  const first = `/office/customers/${found[0].id}`;
  const card = `29${imei.slice(-11)}`;
  for (const number of [card, SHARED_CARD]) await office.call("POST", `${first}/cards`, { number });
  const terms = { reason: "Flat battery", validMinutes: 60 };
  const { code: bypassCode } = await office.call("POST", `${first}/bypass-codes`, terms);
  const doubted = await customers[1].buy({}, { amountMinor: 50_000 });
  await verifier.staff.pin(doubted.id, `${PIN.slice(1)}9`);
  await verifier.staff.cancel(doubted.id);
  const till = new StaffClient(verifier.staffUrl, verifier.key);
  till.headers["idempotency-key"] = "sale 7";
  const repeatable = { kind: "verify", account: accounts[0], amountMinor: 700 } as const;
  const { id: repeatedId } = await till.cancel((await till.start(repeatable)).id);
  const kiosk = await pairedKiosk(verifier, "2");
  await office.call("PATCH", "/office/settings/shop", { retentionDays: 30 });
  const server = { host: "127.0.0.1", port: 9, security: "none", user: "shop" };
  await setHosts(office, {
    mail: { ...server, from: "shop@example.com", password: MAIL_PASSWORD },
  });
  const manager = new OfficeWorker(verifier);
  await manager.enrol(office);
  const { codes } = await office.call("POST", "/office/sign-in/recovery-codes", {
    password: PASSWORD,
  });
  await manager.signIn();
  await office.call("POST", "/office/pairing-codes", { lane: "3" });
  const receiptKey = await verifier.staff.call("GET", "/receipt-key");
  await verifier.close();
  const store = await openStore(dataDir);
  await addTheRest(store, dataDir, imei).finally(() => store.db.destroy());
  const held = { card, bypassCode, recoveryCode: codes[0], receiptKey, repeatable, repeatedId };
  return { dataDir, key: verifier.key, imei, customers, manager, office, kiosk, sale, ...held };
}

export type SqliteShop = Awaited<ReturnType<typeof makeSqliteShop>>;
