import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from "vitest";
import * as browseRows from "../../main/audit/browse/rows.ts";
import { registerAudit } from "../../main/cli/audit.ts";
import { registerShop } from "../../main/cli/shop.ts";
import type { ExportStatus } from "../../main/contract/audit-export.ts";
import type { IntegrityState } from "../../main/contract/audit-proof.ts";
import { Download } from "../../main/http/office/export-download.ts";
import { SHOP_HEADER } from "../../main/http/shop-choice.ts";
import { createApiKey } from "../../main/store/api-keys.ts";
import { appendAudit } from "../../main/store/audit.ts";
import { openStore, type Store } from "../../main/store/open.ts";
import { currentShop, inShop, stayingInShop } from "../../main/store/shop-scope.ts";
import { runCommand } from "../cli/in-process.ts";
import { replaceExports } from "../support/replace.ts";
import { lacksPostgres } from "../support/requirements.ts";
import { FIRST_RUN, type StaffClient } from "../support/verifier.ts";
import { alternatingStaff, type Pair, startPair } from "./pair.ts";

const PATIENT = { timeout: 30_000, interval: 25 };
const AUDIT = "/office/audit";

/** Holds the reading of an export's rows, after its first batch. */
const reading = { next: null as Promise<void> | null };
const realRows = browseRows.auditRows;
replaceExports(browseRows, {
  async *auditRows(...args: Parameters<typeof realRows>) {
    for await (const batch of realRows(...args)) {
      yield batch;
      await reading.next;
    }
  },
});

it("keeps a stream's source in its shop, whoever pulls", async () => {
  async function* shops() {
    yield currentShop();
    yield currentShop();
  }
  const source = inShop("north", () => stayingInShop(shops()));
  expect(await inShop("main", () => Array.fromAsync(source))).toEqual(["north", "north"]);
});

describe.skipIf(lacksPostgres())("the audit logs of two shops, on two verifiers", () => {
  let pair: Pair;
  let store: Store;
  let dataDir: string;
  let tills: Record<"main" | "north", StaffClient>;
  /** The office of the shop that is no verifier's home. */
  let north: StaffClient;
  let customers = 0;

  const command = (...words: string[]) => runCommand([registerAudit, registerShop], ...words);
  const verify = async (...more: string[]) =>
    JSON.parse(await command("audit", "verify", "--data", dataDir, "--json", ...more));
  const signed = (shop: string) =>
    expect.poll(() => verify("--shop", shop), PATIENT).toMatchObject({ unsignedRows: 0 });

  async function serve(till: StaffClient, lane = "1"): Promise<void> {
    const { id } = await till.start({ kind: "enrol", account: `c${++customers}`, lane });
    await till.cancel(id);
  }

  async function settled(first: Promise<IntegrityState>): Promise<IntegrityState> {
    let state = await first;
    while (state.checking) state = await north.call("GET", `${AUDIT}/integrity`);
    return state;
  }

  async function orderExport(format: string): Promise<string> {
    const { id } = await north.call<ExportStatus>("POST", `${AUDIT}/exports`, { format });
    return `${AUDIT}/exports/${id}`;
  }

  /** The office alternates, so two questions in a row reach both verifiers. */
  const askBoth = async (path: string) => [
    await north.call("GET", path),
    await north.call("GET", path),
  ];
  const reaches = (path: string, status: object) =>
    expect.poll(() => askBoth(path), PATIENT).toMatchObject([status, status]);

  beforeAll(async () => {
    pair = await startPair();
    ({ dataDir } = pair.both);
    store = await openStore(dataDir, { unscoped: true });
    await writeFile(join(dataDir, "password"), FIRST_RUN.manager.password);
    await command(
      ...["shop", "add", "north", "--data", dataDir, "--name", FIRST_RUN.shopName],
      ...["--currency", "EUR", "--locale", "de-DE", "--manager", FIRST_RUN.manager.name],
      ...["--password-file", join(dataDir, "password")],
    );
    const key = await inShop("north", () => createApiKey(store.db, "till", Date.now()));
    tills = { main: pair.both.staff, north: alternatingStaff(pair.verifiers, key) };
    north = alternatingStaff(pair.verifiers);
    north.headers[SHOP_HEADER] = "north";
    await north.call("POST", "/sign-in", FIRST_RUN.manager);
  });
  afterEach(() => {
    vi.restoreAllMocks();
    [process.exitCode, reading.next] = [undefined, null];
  });
  afterAll(async () => {
    await store.db.destroy();
    await pair.close();
  });

  it("are each signed whole while both shops write at once", async () => {
    await Promise.all(
      Object.values(tills).flatMap((till) =>
        ["1", "2", "3"].map(async (lane) => {
          for (let customer = 0; customer < 4; customer++) await serve(till, lane);
        }),
      ),
    );
    await signed("main");
    await signed("north");
    const counts = await pair.sql(
      "select shop_id as shop, count(*) as rows from audit_events group by 1 order by 1",
    );
    expect(await verify("--all-shops")).toMatchObject({
      status: "intact",
      shops: counts.map((count) => ({ ...count, status: "intact", unsignedRows: 0 })),
    });
    expect(Math.min(...counts.map(({ rows }) => rows))).toBeGreaterThan(24);
    expect(pair.verifiers.flatMap(({ logLines }) => logLines).join()).not.toContain("task-failed");
  });

  it("go on in one shop while a transaction is held in the other, whose earlier rows are signed too", async () => {
    await serve(tills.main);
    const entry = { event: { type: "signed-out" }, actor: "command-line" } as const;
    await inShop("main", () =>
      store.db.transaction().execute(async (tx) => {
        await appendAudit(tx, { ...entry, atMs: Date.now() });
        await serve(tills.north);
        await signed("north");
        await signed("main");
      }),
    );
  });

  it("are exported through any verifier, once, and only to the shop that asked", async () => {
    // More than one batch of rows, and than a socket takes at once.
    const padding = { type: "break-acknowledged", findings: 0, reason: "x".repeat(2_000) } as const;
    await inShop("north", () =>
      store.db.transaction().execute(async (tx) => {
        for (let row = 0; row < 520; row++)
          await appendAudit(tx, { event: padding, actor: "command-line", atMs: Date.now() });
      }),
    );
    const path = await orderExport("jsonl");
    await expect(pair.manager.call("GET", `${path}/file`)).rejects.toThrow("404 unknown-export");
    const replies = await Promise.all([0, 1].map(() => north.send("GET", `${path}/file`)));
    expect(replies.map(({ status }) => status).sort()).toEqual([200, 409]);
    const text = await replies.find(({ ok }) => ok).text();
    const rows = text.trimEnd().split("\n").slice(0, -1);
    expect(rows.map((line) => ({ hash: JSON.parse(line).hash }))).toEqual(
      await pair.sql("select hash from audit_events where shop_id = 'north' order by seq"),
    );
    await reaches(path, { state: "done", rows: rows.length });

    const [file, key] = [join(dataDir, "north.jsonl"), join(dataDir, "key.pem")];
    await writeFile(file, text);
    await writeFile(key, await command("audit", "key", "--data", dataDir));
    const check = (...more: string[]) =>
      command("audit", "verify", "--file", file, "--key", key, ...more);
    expect(await check("--shop", "north")).toMatch(/as it was signed.* of the shop "north"/);
    expect(process.exitCode).toBeUndefined();
    expect(await check("--shop", "main")).toContain('of the shop "north", and not of "main"');
    expect(process.exitCode).toBe(1);
    await writeFile(file, text.replace('"shopId":"north"', '"shopId":"main"'));
    expect(await check("--shop", "main")).toContain("last line was changed");
  });

  it("allow a shop two exports at once, which either verifier shows and cancels", async () => {
    const held = Promise.withResolvers<void>();
    reading.next = held.promise;
    const cancel = vi.spyOn(Download.prototype, "cancel");
    const cancelled = () => new Set(cancel.mock.contexts).size;
    const paths = [await orderExport("csv"), await orderExport("csv"), await orderExport("csv")];
    const first = await north.send("GET", `${paths[0]}/file`);
    const second = await north.send("GET", `${paths[1]}/file`);
    await reaches(paths[0], { state: "running", progress: { done: 500 } });
    await expect(north.call("GET", `${paths[2]}/file`)).rejects.toThrow("429 too-many-exports");
    await expect(orderExport("csv")).rejects.toThrow("429 too-many-exports");
    await pair.manager.call("POST", `${AUDIT}/exports`, { format: "csv" });
    const ends = [first, second].map((reply) => expect(reply.text()).rejects.toThrow());
    // Both go to one verifier, which is sending only one of the two.
    for (const path of paths.slice(0, 2)) {
      await north.call("POST", `${path}/cancel`);
      expect(await north.call("GET", path)).toMatchObject({ state: "cancelled" });
    }
    await expect.poll(cancelled, PATIENT).toBe(2);
    held.resolve();
    await Promise.all(ends);
  });

  it("say that an export or a check has died with its verifier, and begin another", async () => {
    const path = await orderExport("csv");
    await pair.sql("update export_tickets set state = 'running', run_lock = 1");
    const problem = expect.stringContaining("has stopped");
    expect(await north.call("GET", path)).toMatchObject({ state: "failed", problem });
    await orderExport("csv");
    await pair.sql("insert into audit_checks values ('north', 1, 0, 0, '')");
    expect(await north.call("GET", `${AUDIT}/integrity`)).toMatchObject({
      checking: null,
      problem,
    });
    expect(await settled(north.call("POST", `${AUDIT}/integrity/check`))).toMatchObject({
      problem: null,
      last: { report: { status: "intact" } },
    });
  });

  it("show tampering in its own shop only, on both verifiers, until it is acknowledged", async () => {
    await pair.sql(`set session_replication_role = replica;
      update audit_events set actor = 'x' where shop_id = 'north' and seq = 7`);
    expect(await verify("--all-shops")).toMatchObject({
      status: "broken",
      shops: [{ status: "intact" }, { status: "broken", firstBrokenSeq: 7 }],
    });
    expect(process.exitCode).toBe(1);
    const state = await settled(north.call("POST", `${AUDIT}/integrity/check`));
    expect(state.findings).toEqual([{ kind: "changed", seq: 7, lastSeq: 7 }]);
    expect(await askBoth(`${AUDIT}/integrity`)).toEqual([state, state]);
    expect(await pair.manager.call("GET", `${AUDIT}/integrity`)).toMatchObject({
      last: null,
      findings: [],
    });
    await pair.sql(`update audit_checks set result = replace(result, '"broken"', '"intact"')`);
    expect(await north.call("GET", `${AUDIT}/integrity`)).toMatchObject({ last: null });

    const seen = { findingsId: state.findingsId, reason: "A test" };
    await settled(north.call("POST", `${AUDIT}/integrity/acknowledge`, seen));
    const accepted = { findings: [], last: { report: { status: "acknowledged" } } };
    expect(await askBoth(`${AUDIT}/integrity`)).toMatchObject([accepted, accepted]);
    await serve(tills.north);
    await signed("north");
    expect((await verify("--all-shops")).status).toBe("acknowledged");
  });
});
