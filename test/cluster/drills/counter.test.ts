import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { KEEP_MS } from "../../../main/customers/import/jobs.ts";
import { forgetExpired } from "../../../main/http/counter-upkeep.ts";
import { lockChainWide } from "../../../main/store/chain-lock.ts";
import { openStore } from "../../../main/store/open.ts";
import { Customer, PIN } from "../../http/customer.ts";
import { ScriptedAnalyst } from "../../http/scripted-analyst.ts";
import { barcode, FakeHid, HONEYWELL } from "../../scanners/fake-hid.ts";
import { lacksPostgres } from "../../support/requirements.ts";
import {
  FIRST_RUN,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
} from "../../support/verifier.ts";
import { type Pair, startPair } from "../pair.ts";
import { kioskOf, openShop, readTables, type TestShop, uploadList } from "../shops.ts";

const CARD = "9900123456785";
const PATIENCE = { timeout: 20_000 };

describe.skipIf(lacksPostgres())("a counter whose requests reach any verifier", () => {
  const hid = new FakeHid();
  let pair: Pair;
  let north: TestShop;
  /** A third verifier, at home in the north, to which the reader is plugged. */
  let terminal: TestVerifier;

  const startThird = (options: object = {}) =>
    startTestVerifier({
      dataDir: pair.both.dataDir,
      shop: "north",
      analyst: new ScriptedAnalyst(),
      ...options,
    });

  beforeAll(async () => {
    pair = await startPair();
    north = await openShop(pair, "north");
    terminal = await startThird({ readers: { hid, lookEveryMs: 100 } });
    hid.plug("gun", HONEYWELL);
  });
  afterAll(() => terminal.close().then(() => pair.close()));

  const lane = (client: StaffClient, name = "1") => client.call("GET", `/lanes/${name}/readers`);
  const handleOf = async (text: string) =>
    (await north.manager.call("POST", "/identify", { text, source: "typed" })).handle;

  it("gives a reader and its scans to its verifier's home shop alone, once", async () => {
    const foreign = new StaffClient(terminal.staffUrl, pair.both.key);
    expect((await lane(foreign)).readers).toEqual([]);
    expect(hid.lists).toBe(0);
    await expect
      .poll(() => lane(north.manager), PATIENCE)
      .toMatchObject({ readers: [{ remedy: null }] });
    const [{ id }] = (await north.manager.call("GET", "/office/readers")).readers;
    await expect(pair.manager.call("PUT", `/office/readers/${id}`, { lane: "2" })).rejects.toThrow(
      "404",
    );
    await north.manager.call("PUT", `/office/readers/${id}`, { lane: "2" });

    const { version } = await lane(north.manager, "2");
    const woken = north.manager.call("GET", `/lanes/2/readers?after=${version}`);
    hid.send("gun", ...barcode(CARD));
    expect((await woken).scanWaiting).toBe(true);
    expect(await lane(foreign, "2")).toMatchObject({ scanWaiting: false, readers: [] });
    expect((await foreign.call("POST", "/lanes/2/scan")).scan).toBeNull();
    const stored = await pair.sql("select scan from lane_scans where scan is not null");
    const taken = await Promise.all([0, 1].map(() => north.manager.call("POST", "/lanes/2/scan")));
    expect(taken.flatMap(({ scan }) => scan ?? [])).toMatchObject([
      { kind: "unknown", lastFour: "6785" },
    ]);
    expect(stored).toEqual([{ scan: expect.not.stringContaining(CARD) }]);
  });

  it("links a card by a handle from another verifier, once, and only in the handle's shop", async () => {
    await north.manager.call("POST", "/office/customers", { account: "ada" });
    const link = { handle: await handleOf(CARD), account: "ada" };
    expect((await north.manager.call("POST", "/cards", link)).account).toBe("ada");
    await expect(north.manager.call("POST", "/cards", link)).rejects.toThrow("404 unknown-handle");
    link.handle = await handleOf("12345678");
    await expect(pair.manager.call("POST", "/cards", link)).rejects.toThrow("404 unknown-handle");
  });

  it("links an enrolment's card after the verifier that was told of it has gone", async () => {
    const grace = new Customer(north.verifier);
    const leaving = await startThird();
    const session = await grace.begin({ kind: "enrol", pin: PIN });
    const handle = await handleOf("9900123456792");
    expect(
      (await leaving.staff.send("POST", `/sessions/${session.id}/card`, { handle })).status,
    ).toBe(202);
    await leaving.close();
    await grace.finish(session);
    await expect
      .poll(() => lane(north.manager), PATIENCE)
      .toMatchObject({ enrolmentCard: { sessionId: session.id, linked: true } });
    const text = { text: "9900123456792", source: "scanned" };
    expect((await north.manager.call("POST", "/identify", text)).account).toBe(grace.account);
  });

  it("shows at both verifiers whether a kiosk is connected", async () => {
    const kiosk = await kioskOf(north, "3");
    const connected = () =>
      Promise.all(
        [0, 1].map(
          async () => (await north.manager.call("GET", "/office/kiosks")).kiosks[0].connected,
        ),
      );
    const { version } = await kiosk.call("GET", "/kiosk");
    expect(await connected()).toEqual([false, false]);
    const leave = new AbortController();
    const poll = kiosk
      .send("GET", `/kiosk?after=${version}`, undefined, leave.signal)
      .catch(() => null);
    await expect.poll(connected, PATIENCE).toEqual([true, true]);
    leave.abort();
    await poll;
    await expect.poll(connected, PATIENCE).toEqual([false, false]);
  });

  it("pages an import at any verifier, and finishes it after the one that began it has gone", async () => {
    const rows = Array.from(
      { length: 260 },
      (_, at) => `member ${at},${at % 4 ? "" : "no address"}`,
    );
    const { id, counts } = await uploadList(
      pair,
      north,
      "/customer-imports",
      ["Account,Email", ...rows].join("\n"),
    );
    expect(counts).toMatchObject({ new: 195, error: 65 });
    const path = `/office/customer-imports/${id}`;
    const { rows: shown, pages } = await north.manager.call(
      "GET",
      `${path}/rows?outcome=error&page=1`,
    );
    expect([pages, shown.length, shown[0].account]).toEqual([2, 15, "member 200"]);
    const [{ sealed }] = await pair.sql("select sealed from import_batches");
    expect(sealed.includes("member")).toBe(false);

    const leaving = await startThird();
    const pc = new StaffClient(leaving.staffUrl);
    await pc.call("POST", "/sign-in", FIRST_RUN.manager);
    // The first batch waits for this transaction, in which the verifier begins to stop.
    const { db } = await openStore(pair.both.dataDir);
    const { closing } = await db.transaction().execute(async (tx) => {
      await lockChainWide(tx, "imports");
      await pc.call("POST", `${path}/confirm`);
      const closing = leaving.close();
      await expect
        .poll(
          () =>
            pc.send("GET", "/sign-in").then(
              ({ ok }) => ok,
              () => false,
            ),
          PATIENCE,
        )
        .toBe(false);
      return { closing };
    });
    await Promise.all([closing, db.destroy()]);
    expect(await pair.sql("select state from customer_imports")).toEqual([{ state: "importing" }]);
    await expect
      .poll(() => north.manager.call("GET", path), PATIENCE)
      .toMatchObject({ state: "done", rowsDone: 260, counts });
    expect(
      await pair.sql("select from audit_events where event = 'customer-imported'"),
    ).toHaveLength(195);
  });

  it("forgets previews and handles when their time is up", async () => {
    const kept = async () =>
      Object.keys(await readTables(pair)).filter((name) => /import|handle/.test(name));
    expect(await kept()).toHaveLength(3);
    const { db } = await openStore(pair.both.dataDir);
    await forgetExpired(db, Date.now() + KEEP_MS).finally(() => db.destroy());
    expect(await kept()).toEqual([]);
  });
});
