import { sql } from "kysely";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { FailureRate } from "../../main/sessions/failure-rate.ts";
import { openStore, type Store } from "../../main/store/open.ts";
import { addShop } from "../../main/store/postgres/shops.ts";
import { readSetting, writeSetting } from "../../main/store/settings.ts";
import { inShop } from "../../main/store/shop-scope.ts";
import { dropDatabase, newDatabase } from "../support/postgres.ts";
import { lacksPostgres } from "../support/requirements.ts";
import { removeFolder, temporaryFolder } from "../support/verifier.ts";

describe.skipIf(lacksPostgres())("a verifier's connections", () => {
  let [folder, database] = ["", ""];
  let store: Store;
  const save = (shop: string, value: string) =>
    inShop(shop, () => store.db.transaction().execute((tx) => writeSetting(tx, "readers", value)));
  const read = (shop: string) => inShop(shop, () => readSetting(store.db, "readers"));

  beforeAll(async () => {
    [folder, database] = [await temporaryFolder(), await newDatabase()];
    store = await openStore(folder, { database, unscoped: true });
    await addShop(store.db, "north", 0);
  });
  afterAll(async () => {
    await store.db.destroy();
    await Promise.all([dropDatabase(database), removeFolder(folder)]);
  });

  it("serve one shop while more of another's transactions wait than the pool has room for", async () => {
    const { promise, resolve } = Promise.withResolvers<void>();
    const stuck = inShop("main", () => store.db.transaction().execute(() => promise));
    const waiting = Array.from({ length: 30 }, (_, n) => save("main", `${n}`));
    await save("north", "served").finally(resolve);
    await Promise.all([stuck, ...waiting]);
    expect([await read("main"), await read("north")]).toEqual(["29", "served"]);
  });

  it("never carry one shop over to the next query", async () => {
    await Promise.all([save("main", "main"), save("north", "north")]);
    const shops = Array.from({ length: 60 }, (_, n) => (n % 3 ? "main" : "north"));
    expect(await Promise.all(shops.map(read))).toEqual(shops);
    await expect(readSetting(store.db, "readers")).rejects.toThrow("No shop is chosen");
  });

  it("go on sharing a count of failures after another verifier has cleared it", async () => {
    const sharing = { store, name: "test", clearable: true } as const;
    const [one, other] = [0, 1].map(
      () => new FailureRate({ failures: 2, windowSeconds: 600 }, sharing),
    );
    for (const round of ["first", "second"]) {
      await one.count("ada").then(() => one.count("ada"));
      expect(await one.waitMs("ada"), round).toBeGreaterThan(0);
      await other.clear("ada");
      expect(await one.waitMs("ada"), round).toBe(0);
    }
  });

  it("report a transaction that the server rolled back after a swallowed error", async () => {
    const careless = inShop("main", () =>
      store.db.transaction().execute(async (tx) => {
        await writeSetting(tx, "readers", "lost");
        await sql`select 1 / 0`.execute(tx).catch(() => undefined);
      }),
    );
    await expect(careless).rejects.toThrow("rolled back");
    expect(await read("main")).not.toBe("lost");
  });
});
