import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { FailureRate } from "../../main/sessions/failure-rate.ts";
import { REJECTIONS_PER_ACCOUNT } from "../../main/sessions/limits.ts";
import { addCard, digestCard } from "../../main/store/cards.ts";
import { countGuess } from "../../main/store/guesses.ts";
import { openStore, type Store } from "../../main/store/open.ts";
import { PIN_POLICY } from "../../main/store/pin-lock.ts";
import { inShop } from "../../main/store/shop-scope.ts";
import { addTrace } from "../../main/store/traces.ts";
import { Customer, enrolledCustomer, PIN } from "../http/customer.ts";
import { Newcomer } from "../http/newcomer.ts";
import { lacksPostgres } from "../support/requirements.ts";
import { setHosts } from "../support/sign-in.ts";
import { FIRST_RUN } from "../support/verifier.ts";
import { type Pair, startPair } from "./pair.ts";
import {
  accountIdOf,
  brokenChains,
  kioskOf,
  openShop,
  readTables,
  type TestShop,
  uploadList,
} from "./shops.ts";

const LARGE = { amountMinor: 900_000 };

describe.skipIf(lacksPostgres())("a customer of a chain", () => {
  let pair: Pair;
  let store: Store;
  let north: TestShop;
  let south: TestShop;
  /** Enrolled in the north. */
  let ada: Customer;
  let page: string;

  beforeAll(async () => {
    pair = await startPair();
    [north, south] = [await openShop(pair, "north"), await openShop(pair, "south")];
    store = await openStore(pair.both.dataDir);
  });
  beforeEach(async () => {
    ada = await enrolledCustomer(north.verifier);
    page = `/office/customers/${await accountIdOf(pair, ada)}`;
  });
  afterAll(() => store.db.destroy().then(() => pair.close()));

  const found = async ({ manager }: TestShop, text = ada.account) =>
    (await manager.call("POST", "/office/customers/search", { text })).total;
  const inBoth = <T>(task: (shop: TestShop) => Promise<T>) =>
    Promise.all([north, south].map((shop) => inShop(shop.id, () => task(shop))));

  it("pays in another shop, whose office knows them from then on, with its own sessions only", async () => {
    await north.manager.call("POST", `${page}/cards`, { number: "9900000000011" });
    await north.manager.call("POST", `${page}/bypass-codes`, { reason: "lost", validMinutes: 5 });
    expect([await found(north), await found(south), await found(south, "9900000000011")]).toEqual([
      1, 0, 0,
    ]);
    const card = { text: "9900000000011", source: "scanned" };
    expect((await south.verifier.staff.call("POST", "/identify", card)).account).toBe(ada.account);

    const purchase = await south.visitedBy(ada).buy();
    expect(purchase.state).toBe("approved");
    expect([await found(south), await found(south, "9900000000011")]).toEqual([1, 1]);
    expect(await south.manager.call("POST", `${page}/export`)).toMatchObject({
      shop: "Bakery south",
      sessions: [{ id: purchase.id }],
      bypassCodes: [],
      log: [{ event: "customer-exported" }],
    });
  });

  it("does not become a shop's by its staff's word alone", async () => {
    const { id } = await south.visitedBy(ada).begin();
    const override = { ...FIRST_RUN.manager, reason: "a regular" };
    expect((await south.manager.call("POST", `/sessions/${id}/override`, override)).state).toBe(
      "approved",
    );
    await expect(south.manager.call("GET", page)).rejects.toThrow("404 unknown-customer");
    const { handle } = await south.manager.call("POST", "/identify", {
      text: "77",
      source: "typed",
    });
    await expect(
      south.manager.call("POST", "/cards", { handle, account: ada.account }),
    ).rejects.toThrow("409 account-elsewhere");
  });

  it("adds a phone in another shop only with the PIN that they have", async () => {
    const newPhone = new Customer(south.verifier, { account: ada.account });
    await expect(newPhone.enrol({}, { pin: "0000" })).rejects.toThrow("409 account-elsewhere");
    const { id } = await newPhone.enrol({}, {});
    expect((await south.verifier.staff.pin(id, "0000")).state).toBe("step-up");
    expect(await found(south)).toBe(0);
    expect((await south.verifier.staff.pin(id, PIN)).state).toBe("enrolled");
    expect(await found(south)).toBe(1);
    expect((await north.visitedBy(newPhone).buy()).state).toBe("approved");
  });

  it("keeps an account that another shop was enrolling under the same name", async () => {
    const late = new Customer(south.verifier);
    const session = await late.begin({ kind: "enrol", pin: "0000" });
    await new Customer(north.verifier, { account: late.account }).enrol();
    expect(await late.finish(session)).toMatchObject({
      state: "rejected",
      reason: "account-exists",
    });
  });

  it("is neither shown nor overwritten by another shop's import", async () => {
    await north.manager.call("PUT", page, { fullName: "Ada Lovelace" });
    const file = `Account,Email\n${ada.account},thief@shop.example\nsouth 1,\n`;
    const { id, counts } = await uploadList(pair, south, "/customer-imports", file);
    expect(counts).toMatchObject({ new: 1, error: 1 });
    const path = `/office/customer-imports/${id}`;
    expect(JSON.stringify(await south.manager.call("GET", `${path}/rows`))).not.toContain(
      "Lovelace",
    );
    await south.manager.call("POST", `${path}/confirm`);
    await expect
      .poll(async () => (await south.manager.call("GET", path)).state, { timeout: 20_000 })
      .toBe("done");
    expect(await north.manager.call("GET", page)).toMatchObject({
      fullName: "Ada Lovelace",
      email: null,
    });
    expect([
      await found(south),
      await found(south, "south 1"),
      await found(north, "south 1"),
    ]).toEqual([0, 1, 0]);
  });

  it("has one lock for the wrong PINs of all shops, and one PIN after a reset", async () => {
    const sessions = await inBoth((shop) => shop.visitedBy(ada).buy({}, LARGE));
    const guesses = [north, south].flatMap(({ verifier }, at) =>
      [1, 2, 3, 4].map(() =>
        verifier.staff.send("POST", `/sessions/${sessions[at].id}/pin`, { pin: "0000" }),
      ),
    );
    await Promise.all(guesses);
    const tried = "select from audit_events where event = 'pin-tried' and session_id = any($1)";
    expect(
      await pair.sql(
        tried,
        sessions.map(({ id }) => id),
      ),
    ).toHaveLength(PIN_POLICY.maxWrong);
    expect((await south.visitedBy(ada).buy({}, LARGE)).reason).toBe("account-locked");

    await north.manager.call("PUT", `${page}/pin`, { pin: "2468" });
    const { id } = await south.visitedBy(ada).buy({}, LARGE);
    expect((await south.verifier.staff.pin(id, "2468")).state).toBe("approved");
  });

  it("loses a revoked phone everywhere, and a purchase that is open elsewhere", async () => {
    const { id } = await south.visitedBy(ada).begin();
    const [phone] = (await north.manager.call("GET", page)).phones;
    await north.manager.call("DELETE", `${page}/phones/${phone.id}`);
    expect((await south.verifier.staff.session(id)).state).toBe("cancelled");
  });

  it("is no more than another shop's customer to whoever has a similar or the same camera", async () => {
    const first = new Customer(north.verifier, { sensor: "twin 1" });
    const second = new Customer(south.verifier, { sensor: "twin 2" });
    for (const twin of [first, second]) await twin.enrol();
    const path = `/office/customers/${await accountIdOf(pair, second)}`;
    const [{ id, lookalikes }] = (await south.manager.call("GET", path)).phones;
    expect(lookalikes).toMatchObject([{ account: null, accountId: null }]);
    await expect(
      south.manager.call("DELETE", `${path}/phones/${id}/lookalikes/${lookalikes[0].phoneId}`),
    ).rejects.toThrow("409 lookalike-elsewhere");

    // Only the south has self-service, and the verifiers' home is neither shop.
    const off = { emulator: "off", sensors: "off", bots: "off" };
    await pair.sql(
      "insert into settings values ('south', 'self-service', $1)",
      JSON.stringify({
        enabled: true,
        controls: { ...off, imei: "off", location: "off", rooting: "off" },
      }),
    );
    const undigested =
      "select from fingerprints where id not in (select fingerprint_id from digests)";
    await expect.poll(() => pair.sql(undigested), { timeout: 30_000 }).toEqual([]);
    const again = new Newcomer(south.verifier, { sensor: ada.sensor, browser: ada.browser });
    const session = await again.complete(await again.arrive(await kioskOf(south, "9")));
    expect(session.reason).toBe("duplicate-camera");
    const story = await south.manager.call("GET", `/office/audit/sessions/${session.id}`);
    expect(story.samePhone).toEqual({ account: null, elsewhere: true });

    // The attempt is hers, by its browser.
    await north.manager.call("DELETE", page);
    expect((await south.verifier.staff.session(session.id)).account).toBe("");
  });

  it("is erased in every shop, each of which logs it", async () => {
    const accountId = await accountIdOf(pair, ada);
    await south.visitedBy(ada).buy({}, { reference: "sale of a cake" });
    await south.manager.call("POST", `${page}/bypass-codes`, { reason: "lost", validMinutes: 5 });
    await setHosts(south.manager);
    await south.verifier.staff.call("POST", "/site-sign-ins", { account: ada.account });
    const open = new Customer(pair.both, { account: ada.account, sensor: ada.sensor });
    await open.shoot(await open.begin());
    const holding = async (text: string) =>
      Object.entries(await readTables(pair)).flatMap(([name, rows]) =>
        rows.join().includes(text) ? [name] : [],
      );
    expect(await holding(ada.account)).toEqual(expect.arrayContaining(["sessions", "workspaces"]));

    await north.manager.call("DELETE", page);
    expect([await holding(ada.account), await holding("sale of a cake")]).toEqual([[], []]);
    expect((await holding(accountId)).sort()).toEqual(["audit_events", "session_index"]);
    const logged =
      "select shop_id, actor from audit_events where event = 'customer-erased' and account_id = $1 order by 1";
    expect(await pair.sql(logged, accountId)).toEqual([
      { shop_id: "main", actor: "verifier" },
      { shop_id: "north", actor: expect.stringMatching(/^staff:/) },
      { shop_id: "south", actor: "verifier" },
    ]);
  });

  it("lets two shops erase each other's customers at once", async () => {
    const twins = [];
    for (const [home, other] of [
      [north, south],
      [south, north],
    ]) {
      const twin = new Customer(home.verifier, { sensor: `twin of ${home.id}` });
      await twin.enrol();
      await other.visitedBy(twin).buy();
      await other.visitedBy(twin).begin();
      twins.push({ manager: home.manager, id: await accountIdOf(pair, twin) });
    }
    await Promise.all(
      twins.map(({ manager, id }) => manager.call("DELETE", `/office/customers/${id}`)),
    );
    expect(
      await pair.sql(
        "select from accounts where id = any($1)",
        twins.map(({ id }) => id),
      ),
    ).toEqual([]);
    expect(await brokenChains(pair)).toEqual({ main: null, north: null, south: null });
  });

  it("has a session in each shop on a lane of one name, under one idempotency key", async () => {
    const request = { kind: "verify", account: ada.account, amountMinor: 1, lane: "5" };
    const sessions = await inBoth(async ({ verifier: { staff } }) => {
      staff.headers["idempotency-key"] = "sale 1";
      const [first, again] = [await staff.start(request), await staff.start(request)];
      delete staff.headers["idempotency-key"];
      return [first.id, again.id, (await staff.call("GET", "/lanes/5")).session.id];
    });
    expect(sessions.map((ids) => new Set(ids).size)).toEqual([1, 1]);
    expect(sessions[0][0]).not.toBe(sessions[1][0]);
  });

  it("counts every guess, gives a card to one account, and shows a trace to its twin, in races of two shops", async () => {
    const { db, keys } = store;
    const accounts = {
      north: await accountIdOf(pair, ada),
      south: await accountIdOf(pair, await enrolledCustomer(south.verifier)),
    };
    const lenient = { ...PIN_POLICY, maxWrong: 1000 };
    for (let round = 1; round <= 10; round++) {
      const counts = await inBoth(() =>
        db.transaction().execute((tx) => countGuess(tx, "pin:race", lenient, 0)),
      );
      expect(Math.max(...counts.map(({ wrong }) => wrong))).toBe(2 * round);
      const card = digestCard(keys, `card ${round}`);
      const outcomes = await inBoth(({ id }) =>
        db
          .transaction()
          .execute((tx) =>
            addCard(tx, card, { accountId: accounts[id], actor: "verifier", atMs: 0 }),
          ),
      );
      expect(outcomes.sort()).toEqual(["added", "taken"]);
      const seen = await inBoth(({ id }) =>
        addTrace(db, Buffer.from(`${id} ${round}`), Date.now()),
      );
      expect(Math.max(...seen.map(({ length }) => length))).toBe(2 * round - 1);
    }
  });

  it("can pay again at every verifier once one has lifted the pause after rejections", async () => {
    const rate = { ...REJECTIONS_PER_ACCOUNT, failures: 1 };
    const [first, second] = [0, 1].map(
      () => new FailureRate(rate, { store, name: "pause", clearable: true }),
    );
    await first.count(ada.account);
    expect(await second.waitMs(ada.account)).toBeGreaterThan(0);
    await second.clear(ada.account);
    expect(await first.waitMs(ada.account)).toBe(0);
  });

  it("leaves the table of models and the profiles' review to the first shop", async () => {
    const table = "tac,brand,model\n35209900,Nokia,3310\n";
    expect((await uploadList(pair, north, "/tacs", table)).code).toBe("first-shop-only");
    expect((await uploadList(pair, await openShop(pair, "main"), "/tacs", table)).state).toBe(
      "done",
    );
    expect((await north.manager.call("GET", "/office/tacs")).table.tacs).toBe(1);
    for (const [method, path] of [
      ["DELETE", "/office/tacs"],
      ["POST", "/office/profiles/review"],
    ])
      await expect(north.manager.call(method, path)).rejects.toThrow("403 first-shop-only");

    await pair.manager.call("POST", "/office/profiles/review");
    const overview = () => pair.manager.call("GET", "/office/profiles");
    await expect
      .poll(overview, { timeout: 20_000 })
      .toMatchObject({ reviewing: false, findings: { phones: 0 } });
    expect((await north.manager.call("GET", "/office/profiles")).findings).toBeNull();
  });
});
