import { randomBytes } from "node:crypto";
import { afterEach, beforeEach, describe, expect, it } from "vitest";
import { addAccount, findAccount } from "../../main/store/accounts.ts";
import { appendAudit, recordAudit } from "../../main/store/audit.ts";
import {
  findLookalikeIds,
  findOtherFingerprintIds,
  findOwnFingerprints,
} from "../../main/store/fingerprint-search.ts";
import {
  addFingerprint,
  loadFingerprints,
  replaceFingerprint,
  sealFingerprint,
} from "../../main/store/fingerprints.ts";
import { hashPassword, hashPin, passwordMatches, pinMatches } from "../../main/store/hashing.ts";
import { openStore, type Store } from "../../main/store/open.ts";
import {
  addPhone,
  findPhoneId,
  MAX_BROWSERS_PER_PHONE,
  rememberBrowser,
} from "../../main/store/phones.ts";
import { defaultLimitMinor } from "../../main/store/shop.ts";
import { query, removeFolder, temporaryFolder } from "../support/verifier.ts";
import { auditRows, firstBrokenSeq } from "./audit-chain.ts";

const SIZE = { width: 4000, height: 3000 };
const ENTRY = { event: { type: "verifier-started" }, actor: "verifier", atMs: 1 } as const;

let folder: string;
let store: Store;
let clockMs = 0;
beforeEach(async () => {
  folder = await temporaryFolder();
  store = await openStore(folder);
});
afterEach(async () => {
  await store.db.destroy();
  await removeFolder(folder);
});

/** A phone, its browser and its fingerprint all get the same id. */
async function enrol(
  accountId: string,
  id: string,
  { size = SIZE, lookalikeIds = [] as string[], bytes = randomBytes(64) } = {},
): Promise<Buffer> {
  const { db, keys } = store;
  const place = { id, phoneId: id, accountId };
  clockMs++;
  if (!(await findAccount(db, accountId)))
    await addAccount(db, { id: accountId, name: accountId, pinHash: "" }, clockMs);
  await addPhone(db, id, accountId, clockMs);
  await rememberBrowser(db, id, id, clockMs);
  const sealed = await sealFingerprint(keys, place, bytes);
  await addFingerprint(db, { ...place, size, sealed, lookalikeIds }, clockMs);
  return bytes;
}

describe("the audit log", () => {
  it("chains rows that are written at once", async () => {
    await Promise.all(
      ["1", "Küche", "\ud800"].map((lane) => recordAudit(store.db, { ...ENTRY, lane })),
    );
    const rows = auditRows(folder);
    expect(rows.map(({ seq }) => seq)).toEqual([1, 2, 3]);
    expect(firstBrokenSeq(rows)).toBeNull();
    expect(firstBrokenSeq(rows.map((row) => (row.seq === 2 ? { ...row, lane: "2" } : row)))).toBe(
      2,
    );
    expect(firstBrokenSeq(rows.toSpliced(1, 1))).toBe(3);
  });

  it("refuses changes and removals", async () => {
    await recordAudit(store.db, ENTRY);
    expect(() => query(folder, "update audit_events set actor = 'x'")).toThrow(/append-only/);
    expect(() => query(folder, "delete from audit_events")).toThrow(/append-only/);
  });

  it("takes a row only within a transaction", async () => {
    await expect(appendAudit(store.db, ENTRY)).rejects.toThrow(/transaction/);
  });
});

describe("fingerprints", () => {
  it("are stored encrypted, and come back in shared memory", async () => {
    const bytes = await enrol("ada", "a", { bytes: randomBytes(4_000_000) });
    const [row] = query<{ sealed: Buffer }>(folder, "select sealed from fingerprint_data");
    expect(row.sealed.includes(bytes.subarray(0, 16))).toBe(false);
    const [loaded] = await loadFingerprints(store, ["a"]);
    expect(bytes.equals(loaded.bytes)).toBe(true);
    expect(loaded.bytes.buffer).toBeInstanceOf(SharedArrayBuffer);
  });

  it.each([
    [
      "copied to another row",
      "update fingerprint_data set sealed = (select sealed from fingerprint_data where fingerprint_id = 'e')",
      "a",
    ],
    ["moved to another account", "update phones set account_id = 'ada' where id = 'e'", "e"],
  ])("cannot be opened once %s", async (_what, statement, id) => {
    await enrol("ada", "a");
    await enrol("eve", "e");
    query(folder, statement);
    await expect(loadFingerprints(store, [id])).rejects.toThrow(/unable to authenticate/);
  });

  it("take only the first of two refinements of one revision", async () => {
    await enrol("ada", "a");
    const [loaded] = await loadFingerprints(store, ["a"]);
    const sealed = await sealFingerprint(store.keys, loaded, Buffer.from("refined"));
    expect(await replaceFingerprint(store.db, loaded, sealed)).toBe(true);
    expect(await replaceFingerprint(store.db, loaded, sealed)).toBe(false);
  });

  it("are found by size: this browser's first, then the last used", async () => {
    for (const id of ["a", "b", "c"]) await enrol("ada", id);
    await enrol("ada", "wide", { size: { width: 4000, height: 2250 } });
    await enrol("eve", "e");
    expect(
      await findOwnFingerprints(store.db, {
        accountId: "ada",
        browserHash: "a",
        size: SIZE,
        limit: 2,
      }),
    ).toEqual([
      { id: "a", browserKnown: true },
      { id: "c", browserKnown: false },
    ]);
  });

  it("of others leave out this account and this browser", async () => {
    for (const name of ["ada", "bob", "cat", "dan"]) await enrol(name, name);
    const search = { accountId: "ada", browserHash: "bob", size: SIZE, limit: 16 };
    expect(await findOtherFingerprintIds(store.db, search)).toEqual(["dan", "cat"]);
    expect(await findOtherFingerprintIds(store.db, { ...search, accountId: null })).toEqual([
      "dan",
      "cat",
      "ada",
    ]);
  });

  it("are linked to their lookalikes both ways", async () => {
    await enrol("ada", "a");
    await enrol("bob", "b", { lookalikeIds: ["a"] });
    expect(await findLookalikeIds(store.db, "a", 3)).toEqual(["b"]);
    expect(await findLookalikeIds(store.db, "b", 3)).toEqual(["a"]);
  });
});

it("forgets a phone's longest unused browser", async () => {
  await enrol("ada", "a");
  for (let i = 1; i < MAX_BROWSERS_PER_PHONE; i++)
    await rememberBrowser(store.db, "a", `b${i}`, ++clockMs);
  await rememberBrowser(store.db, "a", "a", ++clockMs);
  await rememberBrowser(store.db, "a", "new", ++clockMs);
  const known = await Promise.all(
    ["a", "b1", "b2", "new"].map((hash) => findPhoneId(store.db, "ada", hash)),
  );
  expect(known).toEqual(["a", null, "a", "a"]);
});

it("cannot check a PIN without the pepper", async () => {
  const hash = await hashPin(store.keys.pinPepper, "4711");
  expect(await pinMatches(store.keys.pinPepper, "4711", hash)).toBe(true);
  expect(await pinMatches(store.keys.pinPepper, "4712", hash)).toBe(false);
  expect(await pinMatches(randomBytes(32), "4711", hash)).toBe(false);
});

it("takes a password however its accents were typed", async () => {
  expect(await passwordMatches("cafe\u0301 au lait", await hashPassword("caf\u00e9 au lait"))).toBe(
    true,
  );
});

it("puts the default limit at 100 of a currency's major unit", () => {
  expect(["USD", "JPY", "IQD"].map(defaultLimitMinor)).toEqual([10_000, 100, 100_000]);
});
