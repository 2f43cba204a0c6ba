import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { moveEvidence } from "../../main/audit/chain/move-evidence.ts";
import { Signer } from "../../main/audit/chain/signer.ts";
import { verifyAuditLog } from "../../main/audit/chain/verify.ts";
import { KEY_FILE, openStore, type Store } from "../../main/store/open.ts";
import { addShop } from "../../main/store/postgres/shops.ts";
import { inShop } from "../../main/store/shop-scope.ts";
import { TestLog } from "../audit/test-log.ts";
import { emptyFolder, removeFolder } from "../support/data-folder.ts";
import { dropDatabase, newDatabase } from "../support/postgres.ts";
import { lacksPostgres } from "../support/requirements.ts";

describe.skipIf(lacksPostgres())("a log's evidence, moved into a chain", () => {
  let [database, dataDir, shops] = ["", "", 0];
  let log: TestLog;
  let chain: Store;

  beforeAll(async () => {
    [log, database, dataDir] = [await TestLog.open(), await newDatabase(), await emptyFolder()];
    for (const rows of [4, 3, 2]) await log.runVerifier(rows);
    await log.save();
    const keysFile = `${log.dataDir}/${KEY_FILE}`;
    chain = await openStore(dataDir, { database, keysFile });
  });
  beforeEach(() => log.reset());
  afterAll(async () => {
    await Promise.all([chain.db.destroy(), log.close(), removeFolder(dataDir)]);
    await dropDatabase(database);
  });

  it.each<[string, string, () => Promise<unknown>]>([
    ["intact", "as it was signed", async () => {}],
    ["intact", "with unsigned rows", () => log.add(2)],
    [
      "broken",
      "with a rehashed row",
      () => log.run("update audit_events set actor = 'x' where seq = 3").then(() => log.rehash()),
    ],
    ["broken", "with its end cut off", () => log.run("delete from audit_events where seq > 8")],
    ["broken", "with an emptied file", () => log.writeLines([])],
    ["broken", "without its file", () => log.removeCheckpoints()],
  ])("is %s %s, before and after, and is signed on", async (status, _name, prepare) => {
    await prepare();
    const before = await log.verify();
    expect(before.status).toBe(status);
    const shop = `shop-${++shops}`;
    await addShop(chain.db, shop, 0);
    await inShop(shop, async () => {
      const rows = await log.run("select * from audit_events");
      await chain.db.transaction().execute(async (tx) => {
        await tx.insertInto("audit_events").values(rows).execute();
        await moveEvidence(log.store, log.dataDir, tx);
      });
      expect(await verifyAuditLog(chain, dataDir)).toEqual(before);
      await Signer.amongOthers({ store: chain, dataDir, now: Date.now }).sign();
      expect(await verifyAuditLog(chain, dataDir)).toMatchObject({
        status,
        findings: before.findings,
        unsignedRows: 0,
      });
    });
  });
});
