import { generateKeyPairSync } from "node:crypto";
import { existsSync } from "node:fs";
import { readdir, readFile, symlink, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { Readable } from "node:stream";
import { buffer, text } from "node:stream/consumers";
import { promisify } from "node:util";
import { Command } from "commander";
import { parse } from "csv-parse/sync";
import * as fc from "fast-check";
import { SaxesParser } from "saxes";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { fromBuffer } from "yauzl";
import type { DescribedRow } from "../../main/audit/browse/rows.ts";
import * as browseRows from "../../main/audit/browse/rows.ts";
import { csvChunks, dialectOf } from "../../main/audit/export/csv.ts";
import { shopClock } from "../../main/audit/export/shop-clock.ts";
import { xlsxChunks } from "../../main/audit/export/xlsx.ts";
import { registerAudit } from "../../main/cli/audit.ts";
import { UsageError } from "../../main/cli/usage-error.ts";
import type { ExportStatus } from "../../main/contract/audit-export.ts";
import { buildAuditFixture, FIXTURE_TIME_ZONE } from "../bench/audit-fixture.ts";
import { ScriptedAnalyst } from "../http/scripted-analyst.ts";
import { auditRows } from "../store/audit-chain.ts";
import { replaceExports } from "../support/replace.ts";
import {
  change,
  dropTrigger,
  emptyFolder,
  FIRST_RUN,
  ON_POSTGRES,
  query,
  removeFolder,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
  temporaryFolder,
} from "../support/verifier.ts";

/** Holds or fails the reading of rows, after its first batch. */
const reading = { next: null as (() => Promise<void>) | null };
const realRows = browseRows.auditRows;
replaceExports(browseRows, {
  async *auditRows(...args: Parameters<typeof realRows>) {
    for await (const batch of realRows(...args)) {
      yield batch;
      await reading.next?.();
    }
  },
});

const clock = shopClock(FIXTURE_TIME_ZONE);
const PATIENT = { timeout: 30_000, interval: 20 };

function row(fields: Partial<DescribedRow>): DescribedRow {
  return new Proxy(
    { seq: 1, at_ms: 0, ...fields },
    { get: (own, name) => own[name] ?? null },
  ) as never;
}

function csvOf(rows: DescribedRow[], locale = "en-GB"): Promise<string> {
  return buffer(Readable.from(csvChunks(Readable.from([rows]), clock, dialectOf(locale)))).then(
    String,
  );
}

/** Each part of a workbook, once a strict parser has taken it for XML. */
async function partsOf(workbook: Buffer): Promise<Record<string, string>> {
  const zip = await promisify(fromBuffer)(workbook, { lazyEntries: true });
  const parts = {};
  for await (const entry of zip.eachEntry()) {
    parts[entry.fileName] = await text(await zip.openReadStreamPromise(entry));
    new SaxesParser().write(parts[entry.fileName]).close();
  }
  return parts;
}

describe("CSV", () => {
  it("has a byte order mark, and tells the two runs of an autumn night's hour apart", async () => {
    const times = ["2026-10-25T00:30Z", "2026-10-25T01:30Z"].map(Date.parse);
    const csv = await csvOf(times.map((at_ms) => row({ at_ms, accountName: 'Zoë "Z", Núñez' })));
    expect(csv).toMatch(/^\ufeffRow,Time,.*\r\n/);
    expect(parse(csv, { columns: true })).toMatchObject([
      { Time: "2026-10-25T02:30:00.000+02:00", Account: 'Zoë "Z", Núñez' },
      { Time: "2026-10-25T02:30:00.000+01:00" },
    ]);
  });

  it.each([
    ["en-US", "USD", ",0.05,USD,"],
    ["de-DE", "EUR", ";0,05;EUR;"],
    ["de-CH", "CHF", ";0.05;CHF;"],
    ["ja-JP", "JPY", ",5,JPY,"],
    ["ar-KW", "KWD", ",0.005,KWD,"],
  ])("suits Excel in %s", async (locale, currency, expected) => {
    const sale = { amountMinor: 5, currency };
    expect(await csvOf([row({ ...sale, event: "session-started" })], locale)).toContain(expected);
    expect(await csvOf([row({ ...sale, event: "claimed" })], locale)).not.toContain(expected);
  });

  it("lets no cell become a formula, whatever separator the spreadsheet expects", async () => {
    const sign = fc.constantFrom(...'=+-@＝＋－＠ \t\r\n\u00a0\u3000\u200b\ufeff",;a1');
    const property = fc.asyncProperty(fc.string({ unit: sign }), async (reference) => {
      for (const [locale, delimiter, other] of [
        ["en-GB", ",", /[;\t\r\n]/],
        ["de-DE", ";", /[,\t\r\n]/],
      ] as const) {
        const csv = await csvOf([row({ reference })], locale);
        const [{ Reference }] = parse(csv, { columns: true, delimiter, bom: true });
        expect(Reference.replaceAll("'", "")).toBe(reference);
        for (const cell of [Reference, ...csv.split(other)])
          expect(cell.normalize("NFKC")).not.toMatch(/^[\s\u200b"]*[=+\-@]/);
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

describe("xlsx", () => {
  it("has real dates and numbers, keeps text as text, and goes on to a further sheet", async () => {
    const at_ms = Date.parse("2026-07-01T10:00Z");
    const first = {
      at_ms,
      event: "session-started",
      amountMinor: 1250,
      currency: "EUR",
      reference: "=1<2\u0001_x0041_",
    };
    const rows = [row(first), row({ seq: 2 }), row({ seq: 3 })];
    const parts = await partsOf(await buffer(xlsxChunks(Readable.from([rows]), clock, 3)));
    const [one, two] = [1, 2].map((sheet) => parts[`xl/worksheets/sheet${sheet}.xml`]);
    expect(one).toContain('<c r="B2" s="3"><v>46204.5</v>');
    expect(one).toContain("<v>12.50</v>");
    expect(one).toContain(">=1&lt;2_x0001__x005F_x0041_</t>");
    expect(one).not.toContain("<f>");
    expect([one, two].map((sheet) => sheet.match(/<row /g).length)).toEqual([3, 2]);
    expect(parts["xl/workbook.xml"]).toContain('name="Audit log 2"');
  });

  it("reads no further than its reader, and lets go when that leaves", async () => {
    let [batches, closed] = [0, false];
    async function* endless() {
      try {
        for (; batches < 5_000; batches++)
          yield Array.from({ length: 20 }, () => row({ detail: crypto.randomUUID() }));
      } finally {
        closed = true;
      }
    }
    const chunks = xlsxChunks(endless(), clock);
    await chunks.next();
    await chunks.return(null);
    expect([batches < 5_000, closed]).toEqual([true, true]);
  });
});

describe("a shop", () => {
  let [dataDir, outDir, account] = ["", "", ""];
  let verifier: TestVerifier;
  let office: StaffClient;
  const out = (name: string): string => join(outDir, name);

  /** Runs the command in this process. */
  async function audit(...args: string[]): Promise<{ code: number; stdout: string }> {
    const program = new Command().exitOverride();
    registerAudit(program);
    const spies = [process.stdout, process.stderr].map((stream) =>
      vi.spyOn(stream, "write").mockReturnValue(true),
    );
    try {
      await program.parseAsync(["audit", ...args], { from: "user" });
      return { code: Number(process.exitCode ?? 0), stdout: spies[0].mock.calls.join("") };
    } catch (error) {
      if (error instanceof UsageError) return { code: 2, stdout: error.message };
      throw error;
    } finally {
      process.exitCode = undefined;
      for (const spy of spies) spy.mockRestore();
    }
  }
  const exportTo = (path: string, format: string, ...more: string[]) =>
    audit("export", "--data", dataDir, "--format", format, "--out", path, ...more);
  async function verifyText(content: string | Buffer, key = "key.pem") {
    await writeFile(out("copy.jsonl"), content);
    return audit("verify", "--file", out("copy.jsonl"), "--key", out(key));
  }
  async function download(body: object, signal?: AbortSignal) {
    const { id } = await office.call<ExportStatus>("POST", "/office/audit/exports", body);
    const path = `/office/audit/exports/${id}`;
    const response = await office.send("GET", `${path}/file`, undefined, signal);
    const ends = (state: string) =>
      vi.waitFor(
        async () => expect(await office.call("GET", path)).toMatchObject({ state }),
        PATIENT,
      );
    return { path, response, ends };
  }

  beforeAll(async () => {
    [dataDir, outDir] = await Promise.all([temporaryFolder(), emptyFolder()]);
    const endMs = Date.parse("2026-04-01");
    [account] = (await buildAuditFixture(dataDir, { rows: 700, days: 6, endMs })).accounts;
    verifier = await startTestVerifier({ dataDir, analyst: new ScriptedAnalyst() });
    office = new StaffClient(verifier.staffUrl);
    await office.call("POST", "/sign-in", FIRST_RUN.manager);
    await writeFile(out("key.pem"), (await audit("key", "--data", dataDir)).stdout);
  });
  afterAll(async () => {
    await verifier.close();
    await Promise.all([dataDir, outDir].map(removeFolder));
  });

  it("exports a day in its own time zone, and logs that without the customer's name", async () => {
    const day = ["--from", "2026-03-29", "--to", "2026-03-29"];
    const { stdout } = await exportTo(out("day.csv"), "csv", ...day, "--json");
    const rows = parse(await readFile(out("day.csv")), {
      columns: true,
      delimiter: ";",
      bom: true,
    });
    const [fromMs, untilMs] = ["2026-03-28T23:00Z", "2026-03-29T22:00Z"].map(Date.parse);
    const expected = auditRows(dataDir).filter(({ at_ms }) => at_ms >= fromMs && at_ms < untilMs);
    expect(rows.map(({ Hash }) => Hash)).toEqual(expected.map(({ hash }) => hash));
    expect(JSON.parse(stdout).rows).toBeGreaterThan(50);

    await exportTo(out("one.jsonl"), "jsonl", "--account", account, "--cashier", "Søren");
    expect(auditRows(dataDir).at(-1)).toMatchObject({
      event: "audit-exported",
      account_id: expect.any(String),
    });
    expect(JSON.stringify(auditRows(dataDir))).not.toContain(account);
    expect(await verifyText(await readFile(out("one.jsonl")))).toEqual({
      code: 0,
      stdout: expect.stringContaining(`account ${account}`),
    });
  });

  it("signs JSON Lines so that any change, cut or other key fails", async () => {
    const whole = await (await download({ format: "jsonl" })).response.text();
    const lines = whole.split(/(?<=\n)/);
    expect(lines).toHaveLength(auditRows(dataDir).length + 1);
    expect((await verifyText(whole)).code).toBe(0);
    expect((await verifyText(`\ufeff${whole.replaceAll("\n", "\r\n")}\r\n`)).code).toBe(0);
    const other = generateKeyPairSync("ed25519").publicKey.export({ type: "spki", format: "pem" });
    await writeFile(out("other.pem"), other);
    expect((await verifyText(whole, "other.pem")).stdout).toContain("not signed with this key");
    for (const [content, cause] of [
      [lines.with(9, lines[9].replace('"at_ms":1', '"at_ms":2')), "Row 10 was changed"],
      [lines.toSpliced(9, 1), "Row 10 was removed"],
      [lines.toSpliced(9, 2, lines[10], lines[9]), "Row 10 was reordered"],
      [[whole.replace(account, "Someone else")], "not the ones that were signed"],
      [[whole.replace('"filter":{}', '"filter":{"lane":"1"}')], "last line was changed"],
      [lines.toSpliced(-2, 1), "but was signed with"],
      [lines.slice(0, -1), "cut off"],
      [[whole.slice(0, -1)], "cut off"],
      [[whole, lines[0]], "added to"],
      [[], "cut off"],
    ] as const) {
      const stdout = expect.stringContaining(cause);
      expect(await verifyText(content.join(""))).toEqual({ code: 1, stdout });
    }
    expect((await verifyText("Row;Time\r\n")).code).toBe(2);
    expect((await verifyText(whole, "copy.jsonl")).stdout).toContain("is no public key");
  });

  it("refuses bad input, and writes over nothing of its own", async () => {
    await symlink(join(dataDir, "keys.json"), out("link.csv"));
    for (const [path, cause, ...more] of [
      [
        join(dataDir, ON_POSTGRES ? "database.json" : "audit/checkpoints.jsonl"),
        "belongs to the data folder",
      ],
      [out("link.csv"), "belongs to the data folder"],
      [out("nowhere/a.csv"), "folder does not exist"],
      [out("a.csv"), "--from: Invalid", "--from", "2026-02-30"],
      [out("a.csv"), "is after", "--from", "2026-03-02", "--to", "2026-03-01"],
      [out("a.csv"), "it has no grainpass.sqlite", "--data", out("mistyped")],
    ]) {
      const stdout = expect.stringContaining(cause);
      expect(await exportTo(path, "csv", ...more)).toEqual({ code: 2, stdout });
    }
    expect((await audit("verify", "--data", out("mistyped"))).code).toBe(2);
    expect([out("mistyped"), out("a.csv")].filter(existsSync)).toEqual([]);
  });

  it("leaves no half file when an export fails", async () => {
    await writeFile(out("kept.xlsx"), "before");
    const names = await readdir(outDir);
    reading.next = () => Promise.reject(new Error("lost"));
    await expect(exportTo(out("kept.xlsx"), "xlsx")).rejects.toThrow("lost");
    expect([await readdir(outDir), await readFile(out("kept.xlsx"), "utf8")]).toEqual([
      names,
      "before",
    ]);
    const { response, ends } = await download({ format: "csv" });
    await expect(response.text()).rejects.toThrow();
    await ends("failed");
    reading.next = null;
  });

  it("streams two downloads at most, with progress, and lets go of those that are left", async () => {
    const held = Promise.withResolvers<void>();
    reading.next = () => held.promise;
    const leaving = new AbortController();
    const [left, stopped] = [
      await download({ format: "csv" }, leaving.signal),
      await download({ format: "csv" }),
    ];
    await vi.waitFor(async () => {
      expect(await office.call("GET", left.path)).toMatchObject({ progress: { done: 500 } });
    }, PATIENT);
    await expect(download({ format: "csv" })).rejects.toThrow("429 too-many-exports");
    leaving.abort();
    await left.ends("cancelled");
    await office.call("POST", `${stopped.path}/cancel`);
    held.resolve();
    await expect(stopped.response.text()).rejects.toThrow();
    const { path, response, ends } = await download({ format: "xlsx" });
    expect(response.headers.get("content-disposition")).toMatch(/^attachment; .*\.xlsx"$/);
    expect(await partsOf(Buffer.from(await response.arrayBuffer()))).toHaveProperty([
      "xl/styles.xml",
    ]);
    await ends("done");
    await expect(office.call("GET", `${path}/file`)).rejects.toThrow("409 export-used");
  });

  it("signs a new row by itself, and exits 1 once it is cut off, until that is acknowledged", async () => {
    const verify = () => audit("verify", "--data", dataDir, "--json");
    const { id } = await verifier.staff.start({ kind: "enrol", account: "ada" });
    const { seq } = auditRows(dataDir).at(-1);
    await vi.waitFor(async () => {
      expect(JSON.parse((await verify()).stdout).unsignedRows).toBe(0);
    }, PATIENT);
    expect((await verify()).code).toBe(0);
    await dropTrigger(dataDir, "audit_events_no_delete", "audit_events");
    await change(dataDir, "delete from audit_events where seq = ?", seq);
    expect((await verifier.staff.cancel(id)).state).toBe("cancelled");
    const { code, stdout } = await verify();
    expect([code, JSON.parse(stdout).firstBrokenSeq]).toEqual([1, seq]);
    const acknowledge = () => audit("acknowledge", "--data", dataDir, "--reason", "A test");
    if (!ON_POSTGRES) expect((await acknowledge()).stdout).toContain("A verifier is using");

    await verifier.close();
    await exportTo(out("broken.jsonl"), "jsonl");
    expect(await verifyText(await readFile(out("broken.jsonl")))).toEqual({
      code: 1,
      stdout: expect.stringMatching(`as it was signed[^]*is broken.\nRow ${seq} `),
    });
    expect((await acknowledge()).stdout).toContain(`Acknowledged: Row ${seq} `);
    await exportTo(out("last.csv"), "csv");
    expect(JSON.parse((await verify()).stdout)).toMatchObject({
      status: "acknowledged",
      unsignedRows: 0,
    });
    query(dataDir, "alter table audit_events rename column seq to lost");
    expect((await verify()).code).toBe(2);
  });
});
