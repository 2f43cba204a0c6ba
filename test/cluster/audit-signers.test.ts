import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { ShopSigners } from "../../main/audit/chain/shop-signers.ts";
import { trySigningLock } from "../../main/audit/chain/signing-lock.ts";
import { verifyAuditLog } from "../../main/audit/chain/verify.ts";
import { AuditExport } from "../../main/audit/export/export.ts";
import { appendAudit } from "../../main/store/audit.ts";
import { openStore, type Store } from "../../main/store/open.ts";
import { addShop } from "../../main/store/postgres/shops.ts";
import { changeShop } from "../../main/store/shop.ts";
import { inShop } from "../../main/store/shop-scope.ts";
import { emptyFolder, removeFolder } from "../support/data-folder.ts";
import { askPostgres, dropDatabase, newDatabase } from "../support/postgres.ts";
import { lacksPostgres } from "../support/requirements.ts";

const DAY_MS = 86_400_000;
const EVIDENCE = ["audit_events", "audit_checkpoints", "settings"];
const RUNNING = new AbortController().signal;

describe.skipIf(lacksPostgres())("the signers of several verifiers", () => {
  let [database, dataDir, shop] = ["", "", ""];
  let [shops, photos] = [0, 0];
  let stores: Store[];
  let one: ShopSigners;
  let other: ShopSigners;
  let failures: unknown[];

  const sql = (text: string) => askPostgres(database, text);
  const started = (store: Store): ShopSigners =>
    new ShopSigners({
      store,
      dataDir,
      now: Date.now,
      retryMs: 0,
      onFailure: (_task, error) => void failures.push(error),
    });
  const verify = (id = shop) => inShop(id, () => verifyAuditLog(stores[0], dataDir));
  const found = async (id = shop) =>
    (await verify(id)).findings.map(({ kind, seq, lastSeq }) => `${kind} ${seq}-${lastSeq}`);
  const sign = (signers: ShopSigners) => inShop(shop, () => signers.of(shop).sign());

  async function newShop(): Promise<string> {
    await addShop(stores[0].db, `shop-${++shops}`, 0);
    return `shop-${shops}`;
  }

  function add(rows: number, atMs = (_row: number) => Date.now(), id = shop): Promise<void> {
    return inShop(id, () =>
      stores[0].db.transaction().execute(async (tx) => {
        for (let row = 0; row < rows; row++) {
          const event = { type: "trial-cleared", photos: ++photos } as const;
          await appendAudit(tx, { event, actor: "command-line", atMs: atMs(row) });
        }
      }),
    );
  }

  /** The result puts the rows, the checkpoints and the seal back as they are now, in any shop. */
  async function snapshot(): Promise<(into: string) => Promise<unknown>> {
    const copy = (table: string) => `"${table} of ${shop}"`;
    const forAll = (statement: (table: string) => string) =>
      sql(`set session_replication_role = replica; ${EVIDENCE.map(statement).join(";")}`);
    await forAll((t) => `create table ${copy(t)} as select * from ${t} where shop_id = '${shop}'`);
    return (into) =>
      forAll(
        (t) => `update ${copy(t)} set shop_id = '${into}';
          delete from ${t} where shop_id = '${into}'; insert into ${t} select * from ${copy(t)}`,
      );
  }

  async function addOldRowsAndKeepThirtyDays(rows: number): Promise<void> {
    await add(rows, () => Date.now() - 40 * DAY_MS);
    await add(30, (row) => Date.now() - (29 - row) * DAY_MS);
    await inShop(shop, () =>
      stores[0].db
        .transaction()
        .execute((tx) => changeShop(tx, { retentionDays: 30 }, "command-line", Date.now())),
    );
  }

  beforeAll(async () => {
    [database, dataDir] = [await newDatabase(), await emptyFolder()];
    const open = () => openStore(dataDir, { database, unscoped: true });
    stores = [await open(), await open()];
  });
  beforeEach(async () => {
    [shop, failures] = [await newShop(), []];
    [one, other] = stores.map(started);
  });
  afterEach(() => expect(failures).toEqual([]));
  afterAll(async () => {
    await Promise.all(stores.map(({ db }) => db.destroy()));
    await Promise.all([dropDatabase(database), removeFolder(dataDir)]);
  });

  it("go on from each other's work, also after it was compacted, and never sign afresh", async () => {
    for (let turn = 0; turn < 204; turn++) {
      await add(1);
      await Promise.all((turn % 20 ? [turn % 2 ? one : other] : [one, other]).map(sign));
    }
    await one.tidy(RUNNING);
    await add(1).then(() => sign(other));
    const lines = await sql(`select line from audit_checkpoints where shop_id = '${shop}'`);
    expect(lines.map(({ line }) => JSON.parse(line).epoch)).toEqual([1, 1, 1]);
    expect(await verify()).toMatchObject({ status: "intact", rows: 206, unsignedRows: 0 });
  });

  it("pass over a shop that another is signing, and come back to it", async () => {
    const busy = shop;
    shop = await newShop();
    await Promise.all([add(1), add(1, undefined, busy)]);
    await inShop(busy, () =>
      trySigningLock(stores[0], async () => {
        await other.signNewRows();
        await expect
          .poll(() => verify(), { timeout: 30_000 })
          .toMatchObject({ status: "intact", unsignedRows: 0 });
        expect((await verify(busy)).status).toBe("unavailable");
      }),
    );
    await other.finish();
    expect(await verify(busy)).toMatchObject({ status: "intact", unsignedRows: 0 });
  });

  it.each([
    ["first", "insert on settings"],
    ["first", "insert on audit_checkpoints"],
    ["first", "insert on audit_events"],
    ["later", "insert on audit_checkpoints"],
    ["later", "update on settings"],
    ["later", "delete on unsigned_rows"],
  ])("finish a %s signing that lost its connection before the %s", async (which, write) => {
    if (which === "later") await add(1).then(() => Promise.all([one, other].map(sign)));
    await add(2);
    await sql(`create function die() returns trigger language plpgsql
        as $$ begin perform pg_terminate_backend(pg_backend_pid()), pg_sleep(5); end $$;
      create trigger die before ${write} execute function die()`);
    await expect(sign(one)).rejects.toThrow(/terminat/i);
    await sql("drop function die cascade");
    expect(await found()).toEqual([]);
    await other.finish();
    expect(await verify()).toMatchObject({ status: "intact", unsignedRows: 0 });
    await add(1).then(() => sign(one));
    expect(await verify()).toMatchObject({ status: "intact", unsignedRows: 0 });
    expect(await sql("select from unsigned_rows")).toEqual([]);
  });

  it("do not take one shop's signed log for another's", async () => {
    await add(3).then(() => sign(one));
    const [putBack, neighbour] = [await snapshot(), await newShop()];
    await putBack(neighbour);
    const named = ["checkpoints-damaged null-null", "seal-missing null-null"];
    expect([await found(), await found(neighbour)]).toEqual([[], named]);
    await other.tidy(RUNNING);
    expect(await found(neighbour)).toEqual(named);
  });

  it("find a log that was put back with all its evidence, if one of them saw it longer", async () => {
    await add(3).then(() => sign(one));
    const putBack = await snapshot();
    await add(2).then(() => sign(one));
    await other.tidy(RUNNING);
    await putBack(shop);
    expect(await found()).toEqual([]);
    await other.tidy(RUNNING);
    expect(await found()).toEqual(["cut-off 5-6", "checkpoints-cut null-null"]);
  });

  it.each(["on", "afresh"])("find that also after a newcomer has signed it %s", async (how) => {
    await add(3).then(() => sign(one));
    const putBack = await snapshot();
    await add(2).then(() => sign(one));
    await putBack(shop);
    if (how === "afresh") await sql(`insert into audit_checkpoints values ('${shop}', 99, '')`);
    await add(4).then(() => sign(other));
    expect(await found()).toEqual([]);
    await one.tidy(RUNNING);
    expect(await found()).toEqual(["rewritten 1-6"]);
  });

  it("record a break once, although all had seen the rows that it cost", async () => {
    await add(3).then(() => Promise.all([one, other].map(sign)));
    await sql(`set session_replication_role = replica;
      delete from audit_events where shop_id = '${shop}' and seq > 2`);
    for (const signers of [one, other, one]) await add(1).then(() => sign(signers));
    const logged = `select from audit_events where shop_id = '${shop}' and event = 'break-found'`;
    expect(await sql(logged)).toHaveLength(1);
    expect(await verify()).toMatchObject({ status: "broken", firstBrokenSeq: 3, unsignedRows: 0 });
  });

  it("write twice in one turn, and hold up the shop's tills only while they write", async () => {
    await add(1);
    // The first signing has a transaction of its own.
    await inShop(shop, () =>
      one.of(shop).amend(
        () => ({}),
        async () => {},
      ),
    );
    await inShop(shop, () =>
      trySigningLock(stores[0], async ({ db }) => {
        await db.transaction().execute(async () => {});
        await add(1);
      }),
    );
    expect(await verify()).toMatchObject({ status: "intact", rows: 3 });
  });

  it("sign a row of which the notice was deleted", async () => {
    await add(1).then(() => one.tidy(RUNNING));
    await add(1).then(() => sql("delete from unsigned_rows"));
    await one.tidy(RUNNING);
    expect(await verify()).toMatchObject({ status: "intact", unsignedRows: 0 });
  });

  it("apply a shop's retention once between them, and to no other shop", async () => {
    const neighbour = await newShop();
    await add(3, () => Date.now() - 400 * DAY_MS, neighbour);
    await addOldRowsAndKeepThirtyDays(5);
    await Promise.all([one.tidy(RUNNING), other.tidy(RUNNING)]);
    expect(await verify()).toMatchObject({ status: "intact", removedToSeq: 5 });
    expect(await verify(neighbour)).toMatchObject({ status: "intact", removedToSeq: 0 });
    expect(await sql("select shop_id from audit_events where event = 'retention-started'")).toEqual(
      [{ shop_id: shop }],
    );
  });

  it("fail an export that retention has cut into", async () => {
    await addOldRowsAndKeepThirtyDays(5);
    await inShop(shop, async () => {
      const job = new AuditExport(stores[0], dataDir, { format: "csv", filter: {} });
      const chunks = job.chunks(Date.now(), {});
      while (job.rows === 0) await chunks.next();
      await other.tidy(RUNNING);
      await expect(Array.fromAsync(chunks)).rejects.toThrow("perhaps by retention");
    });
  });

  it("ask one question at each tick and at each round, however many shops are idle", async () => {
    await sql("insert into shops select 'idle-' || n, 0 from generate_series(1, 1000) as n");
    await add(1);
    // A visit that signs is followed by one more.
    for (let round = 0; round < 2; round++) await one.tidy(RUNNING);
    let queries = 0;
    stores[0].cluster.pool.on("acquire", () => queries++);
    await one.signNewRows();
    await one.tidy(RUNNING);
    expect(queries).toBe(2);
  });
});
