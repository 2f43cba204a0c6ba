import { sql } from "kysely";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { MAX_UNDIGESTED } from "../../main/prnu/ranking.ts";
import { DigestFiller } from "../../main/sessions/digest-filler.ts";
import { findDuplicateCamera, prepareCameraIndex } from "../../main/sessions/duplicate-camera.ts";
import { countUndigested } from "../../main/store/digests.ts";
import { listCameras } from "../../main/store/enrolled-cameras.ts";
import { openStore } from "../../main/store/open.ts";
import { rememberBrowser } from "../../main/store/phones.ts";
import { writeSetting } from "../../main/store/settings.ts";
import { ScriptedAnalyst } from "../http/scripted-analyst.ts";
import { removeFolder, temporaryFolder } from "../support/verifier.ts";
import { storeCamera } from "./cameras.ts";

const SIZE = { width: 4000, height: 3000 };
const analyst = new ScriptedAnalyst();
const log = vi.fn();
let [folder, store, context, crowd] = [];
let nowMs = 0;

async function enrolled(sensor, { digested = true, atMs = 2, size = SIZE } = {}) {
  const bytes = Buffer.from(sensor);
  return storeCamera(store, {
    size,
    bytes,
    atMs,
    digest: digested && (await analyst.digest(bytes)),
  });
}
const pendingOf = (sensor) => ({ bytes: Buffer.from(sensor), size: SIZE, lookalikeIds: [] });
const search = (sensor, rest = {}) =>
  findDuplicateCamera(context, {
    ...{ pending: pendingOf(sensor), mayBeMirrored: false, browserHash: "new" },
    ...{ shortlist: [], sinceMs: null, ...rest },
  });
const outcome = async (sensor, rest = {}) => (await search(sensor, rest)).check.outcome;
const partsOf = ({ id }) =>
  store.db.selectFrom("digests").selectAll().where("fingerprint_id", "=", id).execute();
const erase = ({ accountId }) =>
  store.db.deleteFrom("accounts").where("id", "=", accountId).execute();
const spoil = (table, { id }) =>
  store.db
    .updateTable(table)
    .set({ sealed: Buffer.alloc(40) })
    .where("fingerprint_id", "=", id)
    .execute();
const selfService = (enabled) =>
  writeSetting(store.db, "self-service", JSON.stringify({ enabled }));

beforeAll(async () => {
  folder = await temporaryFolder();
  store = await openStore(folder);
  if (!store.cluster) await sql`pragma synchronous = off`.execute(store.db);
  context = { store, analyst, trial: null, now: () => nowMs, log };
  crowd = [];
  // More than a page of the last part, and newer than what a test adds, so that they rank first.
  for (let i = 0; i < 36; i++) crowd.push(await enrolled(`crowd ${i}`, { atMs: 10 }));
});
beforeEach(() => log.mockClear());
afterEach(async () => {
  vi.restoreAllMocks();
  await sql`delete from accounts where created_at_ms != 10`.execute(store.db);
});
afterAll(() => store.db.destroy().then(() => removeFolder(folder)));

describe("the duplicate-camera search", () => {
  it("finds a camera that is on no shortlist, and compares only a few in full", async () => {
    const { phoneId } = await enrolled("mine");
    await enrolled("other size", { size: { width: 4032, height: 3024 } });
    const full = vi.spyOn(analyst, "resemble");
    expect(await search("mine")).toMatchObject({ check: { outcome: "fail" }, phoneId });
    expect(full).toHaveBeenCalledTimes(12);
    expect(await outcome("other size")).toBe("pass");
  });

  it("compares the cookie's phone and the shortlist's first, whatever their digests say", async () => {
    const [bound, listed] = [await enrolled("bound"), await enrolled("listed")];
    await rememberBrowser(store.db, bound.phoneId, "cookie", 0);
    vi.spyOn(analyst, "tally").mockImplementation(async (_, parts) => parts.map(() => [0, 1]));
    const shortlist = [listed, ...crowd].map(({ phoneId }) => phoneId);
    expect(await outcome("bound", { shortlist })).toBe("pass");
    expect(await outcome("bound", { shortlist, browserHash: "cookie" })).toBe("fail");
    expect(await outcome("listed", { shortlist, browserHash: "cookie" })).toBe("fail");
  });

  it("compares a few without digests in full, and passes nobody while there are more", async () => {
    for (let i = 0; i < MAX_UNDIGESTED; i++) await enrolled(`old ${i}`, { digested: false });
    expect([await outcome("old 3"), await outcome("stranger")]).toEqual(["fail", "pass"]);
    await enrolled("one more", { digested: false });
    expect(await countUndigested(store.db)).toBe(MAX_UNDIGESTED + 1);
    expect([await outcome("crowd 3"), await outcome("stranger")]).toEqual(["fail", "unavailable"]);
  });

  it("trusts no digest that is damaged or belongs to another row, and removes it", async () => {
    const [damaged, swapped] = [await enrolled("damaged"), await enrolled("swapped")];
    await spoil("digests", damaged);
    expect(await outcome("damaged")).toBe("fail");
    const [{ sealed }] = await partsOf(crowd[0]);
    await sql`update digests set sealed = ${sealed} where fingerprint_id = ${swapped.id}`.execute(
      store.db,
    );
    expect(await outcome("swapped")).toBe("fail");
    expect([await partsOf(damaged), await partsOf(swapped)]).toEqual([[], []]);
    await spoil("fingerprint_data", damaged);
    expect(await outcome("stranger")).toBe("unavailable");
    expect(log.mock.lastCall[0].error.message).toContain(damaged.phoneId);
  });

  it.each(["prepareSearch", "tally", "resemble"])("is unavailable if %s crashes", async (job) => {
    vi.spyOn(analyst, job).mockRejectedValueOnce(new Error("The worker crashed."));
    expect(await outcome("stranger")).toBe("unavailable");
    expect(log).toHaveBeenCalledOnce();
  });

  it.each(["prepareSearch", "resemble"])("goes on if a phone is erased during %s", async (job) => {
    const [first, mine] = [await enrolled("first"), await enrolled("mine")];
    vi.spyOn(analyst, job).mockImplementation(async (...input) => {
      await erase(mine);
      return ScriptedAnalyst.prototype[job].apply(analyst, input);
    });
    expect(await outcome("mine", { shortlist: [first.phoneId, crowd[0].phoneId] })).toBe("pass");
    expect(await partsOf(mine)).toEqual([]);
  });

  it("looks again only at what has come since", async () => {
    const pending = pendingOf("mine");
    expect(await outcome("mine", { pending })).toBe("pass");
    const full = vi.spyOn(analyst, "resemble");
    expect(await outcome("mine", { pending, sinceMs: 0 })).toBe("pass");
    await enrolled("mine");
    expect(await outcome("mine", { pending, sinceMs: 0 })).toBe("fail");
    expect(full).toHaveBeenCalledOnce();
  });

  it("stores the digest of a camera that it searched for, sealed", async () => {
    const [pending, place] = [
      pendingOf("my sensor"),
      await enrolled("my sensor", { digested: false }),
    ];
    await (await prepareCameraIndex(store, place, pending))(store.db);
    expect(await partsOf(place)).toEqual([]);
    await search("", { pending });
    await (await prepareCameraIndex(store, place, pending))(store.db);
    const parts = await partsOf(place);
    expect(parts.map(({ sealed }) => Buffer.from(sealed).includes("my sensor"))).toEqual([
      false,
      false,
      false,
    ]);
    expect(await outcome("my sensor")).toBe("fail");
    expect(log).not.toHaveBeenCalled();
  });

  it("lists each camera once, though many are of one millisecond", async () => {
    const { phoneId } = await enrolled("mine");
    await sql`with recursive n (i) as (select 1 union all select i + 1 from n where i < 2100)
      insert into fingerprints select i, ${phoneId}, 9, 9, i % 2, 0 from n`.execute(store.db);
    const ids = (await listCameras(store.db, { width: 9, height: 9 }, null)).map(({ id }) => id);
    expect([ids.length, new Set(ids).size]).toEqual([2100, 2100]);
  });
});

describe("the digest filler", () => {
  it("makes missing and outdated digests, only while self-service is on", async () => {
    const [missing, outdated] = [await enrolled("a", { digested: false }), await enrolled("b")];
    await sql`update digests set version = 0 where fingerprint_id = ${outdated.id}`.execute(
      store.db,
    );
    const made = vi.spyOn(analyst, "digest");
    await selfService(false);
    await new DigestFiller(context).step();
    expect(made).not.toHaveBeenCalled();
    await selfService(true);
    const stopped = new DigestFiller(context);
    made.mockImplementationOnce(async (bytes) => {
      stopped.stop();
      return ScriptedAnalyst.prototype.digest(bytes);
    });
    await stopped.step();
    expect(made).toHaveBeenCalledTimes(1);
    await new DigestFiller(context).step();
    expect(made).toHaveBeenCalledTimes(2);
    for (const place of [missing, outdated]) {
      expect((await partsOf(place)).map(({ version }) => version)).toEqual([1, 1, 1]);
    }
    expect([await outcome("a"), log.mock.calls]).toEqual(["fail", []]);
  });

  it("gets past a damaged fingerprint, and one that is erased meanwhile", async () => {
    await selfService(true);
    const filler = new DigestFiller(context);
    await spoil("fingerprint_data", await enrolled("damaged", { digested: false }));
    await filler.step();
    const erased = await enrolled("erased", { digested: false });
    const made = vi.spyOn(analyst, "digest").mockImplementationOnce(async (bytes) => {
      await erase(erased);
      return ScriptedAnalyst.prototype.digest(bytes);
    });
    nowMs += 10_000;
    await filler.step();
    expect([made.mock.calls.length, log.mock.calls.length, await partsOf(erased)]).toEqual([
      1,
      1,
      [],
    ]);
  });
});
