import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import * as fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { registerImei } from "../../main/cli/imei.ts";
import { registerTac } from "../../main/cli/tac.ts";
import { compareModel } from "../../main/screening/imei/model.ts";
import { readImei } from "../../main/screening/imei/number.ts";
import readTacFile from "../../main/screening/imei/tac-file.ts";
import { openStore } from "../../main/store/open.ts";
import { findTac, removeTacs, replaceTacs } from "../../main/store/tacs.ts";
import { runCommand } from "../cli/in-process.ts";
import { workbook } from "../customers/workbook.ts";
import { allowSelfService, Newcomer, pairedKiosk } from "../http/newcomer.ts";
import { ScriptedAnalyst } from "../http/scripted-analyst.ts";
import { barcode, FakeHid, HONEYWELL, MAGTEK, swipe } from "../scanners/fake-hid.ts";
import {
  FIRST_RUN,
  query,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
} from "../support/verifier.ts";
import { honestDevice } from "./device-answers.ts";
import { IMEIS, TAC_CSV, withCheckDigit } from "./imeis.ts";

const EID = "89049032005008882600033489102145";

describe("a number", () => {
  test.each([
    "490154203237518",
    " 49-015420-323751-8\n",
    "49\u00A0015420\u202F323751\u20138",
    "IMEI1: 490154203237518 / 01",
    "imei (SIM slot 2) 490154/20/323751/8",
    `EID ${EID} IMEI 490154203237518 IMEI2 356938035643809`,
    "\u200E٤٩٠١٥٤٢٠٣٢٣٧٥١٨",
    "４９０１５４２０３２３７５１８",
    "\x02]C0490154203237518\r",
  ])("is read from %j", (text) => {
    expect(readImei(text)).toEqual({ kind: "valid", digits: "490154203237518" });
  });

  test.each([
    ["", "slip", "wrong-length"],
    ["49015420323751", "slip", "wrong-length"],
    ["4901542032375101", "slip", "wrong-length"],
    ["49O154203237518", "slip", "not-digits"],
    ["444646464643346", "junk", "known-junk"],
    ["a000005eaaaccc", "junk", "known-junk"],
    ["867400022047199", "junk", "emulator-id"],
    [withCheckDigit("35353535353535"), "junk", "repeated-digits"],
    [withCheckDigit("35777777777777"), "junk", "repeated-digits"],
    [withCheckDigit("12345678901234"), "junk", "digit-pattern"],
    [withCheckDigit("35135135135135"), "junk", "digit-pattern"],
  ])("%j is a %s: %s", (text, kind, reason) => {
    expect(readImei(text)).toEqual({ kind, reason });
  });

  test("is never valid with one digit changed", async () => {
    const place = fc.nat(14);
    const property = fc.property(
      fc.stringMatching(/^35\d{12}$/),
      place,
      fc.nat(8),
      (body, at, by) => {
        const digits = [...withCheckDigit(body)];
        digits[at] = String((Number(digits[at]) + by + 1) % 10);
        return readImei(digits.join("")).kind !== "valid";
      },
    );
    await fc.assert(property, { seed: 1 });
  });

  test("is judged by the command, also when the shell has split it", async () => {
    const judge = async (...parts) =>
      JSON.parse(await runCommand([registerImei], "imei", ...parts, "--json"));
    expect(await judge("35", "693803", "564380", "9")).toEqual({ valid: true, reason: null });
    expect(await judge(IMEIS.mistyped)).toEqual({ valid: false, reason: "wrong-check-digit" });
  });
});

test.each([
  ["Android", "SM-A546E", "Samsung|Galaxy A54 5G|SM-A546B/DS", "model-fits"],
  ["Android", "moto g(4)", "Motorola|Moto G4", "model-fits"],
  ["Android", "Nexus 5X", "LG|Nexus 5X", "model-fits"],
  ["Android", "XT1080", "Samsung|Droid Ultra|XT1080", "model-fits"],
  ["Android", "SM-A546B", "Samsung|Galaxy A54 5G", "only-maker-fits"],
  ["Android", "CPH2581", "OnePlus|12", "only-maker-fits"],
  ["Android", "23021RAAEG", "Xiaomi|Redmi Note 12", "only-platform-fits"],
  ["Android", "K", "LG|K", "only-platform-fits"],
  ["iPhone", null, "Apple|iPhone 13", "only-platform-fits"],
  ["iPhone", null, "Unknown|A2633", "model-not-compared"],
  ["X11", null, "Apple|iPhone 13", "model-not-compared"],
  ["Android", "SM-S918B", "Samsung|SM-A546B", "other-model"],
  ["Android", "Pixel 8", "Google|Pixel 6a", "other-model"],
  ["Android", "Pixel 8", "Sagem|DMC 830", "other-maker"],
  ["Android", null, "Apple|iPhone 13", "other-platform"],
  ["Macintosh", null, "Nokia|1610", "other-platform"],
])("%s %s against %s: %s", (userAgent, claimed, row, fit) => {
  const [brand, model, ...aliases] = row.split("|");
  expect(compareModel({ userAgent, model: claimed }, { tac: "", brand, model, aliases })).toBe(fit);
});

async function read(content: string | Buffer) {
  const result = await readTacFile({ bytes: Buffer.from(content) });
  if (!result.ok) throw new Error(result.message);
  return { ...result.file, entries: result.file.batches.flatMap((batch) => JSON.parse(batch)) };
}

describe("a TAC file", () => {
  const IPHONE = { tac: "01333344", brand: "Apple", model: "iPhone 13", aliases: [] };

  test("is read in Osmocom's layout", async () => {
    const { report, entries } = await read(TAC_CSV);
    expect(report).toMatchObject({ tacs: 4, skipped: 0, credit: TAC_CSV.split("\n")[0] });
    expect(entries.slice(0, 2)).toEqual([
      IPHONE,
      { tac: "35111122", brand: "Google", model: "Pixel 8", aliases: ["GKWS6", "G9BQD"] },
    ]);
  });

  test.each(['="01333344"', "'01333344", "1.333.344", "1333344,0", "1,333344E+06"])(
    "may spell a TAC %s, and have its columns moved",
    async (tac) => {
      expect((await read(`name;name;TAC\niPhone 13;Apple;${tac}`)).entries).toEqual([IPHONE]);
    },
  );

  test("may be a workbook", async () => {
    const rows = [
      ["TAC", "Manufacturer", "Model name"],
      [1333344, "Apple", "iPhone 13"],
    ];
    expect((await read(await workbook({ Notes: [["Hello"]], Codes: rows }))).entries).toEqual([
      IPHONE,
    ]);
  });

  test("has its repeated TACs merged, and its unusable rows named", async () => {
    const { report, entries } = await read(
      `${TAC_CSV}01333344,Apple,A2633,,,,,B,C\n106600,Cisco,X\n35999999`,
    );
    expect(entries[0].aliases).toEqual(["A2633", "B", "C"]);
    expect(report).toMatchObject({ tacs: 4, merged: 1, firstSkipped: [{ row: 8 }, { row: 9 }] });
  });

  test.each([
    [`${TAC_CSV}3.5E+07,Nokia,N9`, /row 7 .* rounded/],
    [TAC_CSV.replace("Apple", '"Apple').replace('"1610+', "1610+"), /quotation mark .* row 5/],
    ["account,name\n1,Ada", /No column is named “TAC”/],
    ["tac,brand\n35111122,Google", /lacks a column/],
    ["tac,brand,model", /no TACs/],
    [`tac,brand,model\n${IMEIS.honest},Google,Pixel 8`, /Most rows/],
  ])("is refused with its cause (%#)", async (text, cause) => {
    await expect(read(text)).rejects.toThrow(cause);
  });
});

// Each test starts where the one before it ended.
describe("the step", () => {
  const hid = new FakeHid();
  let verifier: TestVerifier;
  let manager: StaffClient;
  let kiosk: StaffClient;

  beforeAll(async () => {
    hid.plug("scanner", HONEYWELL);
    hid.plug("swipe", MAGTEK);
    verifier = await startTestVerifier({ analyst: new ScriptedAnalyst(), readers: { hid } });
    manager = new StaffClient(verifier.staffUrl);
    await manager.call("POST", "/first-run", FIRST_RUN);
    await allowSelfService(verifier, { imei: "required" });
    kiosk = await pairedKiosk(verifier);
  });
  afterAll(() => verifier.close());

  async function arrive() {
    const customer = new Newcomer(verifier);
    const session = await customer.arrive(kiosk);
    await customer.step(session, () => honestDevice("imei"));
    await customer.browser.task(session.phoneUrl);
    const type = (text) => customer.step(session, () => (text === null ? null : { text }));
    return { customer, session, type };
  }

  async function lastSigns(): Promise<string[]> {
    const sql =
      "select detail from audit_events where event = 'screening-judged' order by seq desc";
    return JSON.parse((await query(verifier.dataDir, sql))[0].detail).findings[0].signs;
  }

  async function outcomeOf(...tries) {
    const { session, type } = await arrive();
    for (const text of tries) await type(text);
    const { state, reason } = await verifier.staff.session(session.id);
    if (state === "capturing") await kiosk.call("POST", `/kiosk/sessions/${session.id}/cancel`);
    return [reason, ...(await lastSigns())];
  }

  test("says so when the model could not be compared, and compares it when it can", async () => {
    expect(await outcomeOf(IMEIS.otherModel)).toEqual([null, "no-tac-table"]);
    const file = join(verifier.dataDir, "tacdb.csv");
    await writeFile(file, TAC_CSV);
    const command = (...more) =>
      runCommand([registerTac], "tac", "import", file, "--data", verifier.dataDir, ...more);
    await command("--dry-run");
    expect(await manager.call("GET", "/office/tacs")).toEqual({ table: null });
    expect(JSON.parse(await command("--json"))).toMatchObject({ written: true, tacs: 4 });
    expect(await outcomeOf(IMEIS.honestUnknownTac)).toEqual([null, "unknown-tac"]);
    expect(await outcomeOf(IMEIS.otherModel)).toEqual(["imei-of-other-model", "other-maker"]);
  });

  test("takes only models in the table where the manager asks for that", async () => {
    await manager.call("PUT", "/office/self-service", { knownModelsOnly: true });
    expect(await outcomeOf(IMEIS.honestUnknownTac)).toEqual(["control-unavailable", "unknown-tac"]);
    expect(await outcomeOf(IMEIS.honest)).toEqual([null, "model-fits"]);
    await manager.call("PUT", "/office/self-service", { knownModelsOnly: false });
  });

  test("gives a slip three tries, and junk one", async () => {
    const { mistyped, honest, junk } = IMEIS;
    expect(await outcomeOf("12", mistyped, honest)).toEqual([null, "model-fits"]);
    expect(await outcomeOf("12", "x", mistyped)).toEqual(["invalid-imei", "wrong-check-digit"]);
    expect(await outcomeOf(junk)).toEqual(["invalid-imei", "known-junk"]);
    expect(await outcomeOf(null)).toEqual(["control-unavailable", "not-given"]);
  });

  test("takes a scanner's IMEI, and neither its other barcodes nor a swiped card", async () => {
    const { customer, session } = await arrive();
    await kiosk.call("GET", "/kiosk");
    await vi.waitFor(() => expect(hid.connections.size).toBe(2), 30_000);
    hid.send("swipe", swipe(["", ";378282246310005=2912?"]));
    await manager.call("POST", "/lanes/1/scan");
    hid.send("scanner", ...barcode(EID), ...barcode("R58M12ABCDE"), ...barcode(IMEIS.honest));
    await vi.waitFor(async () => expect(await lastSigns()).toEqual(["model-fits"]), 30_000);
    hid.send("scanner", ...barcode(IMEIS.forgedWithKnowledge));
    expect(await manager.call("POST", "/lanes/1/scan")).toEqual({ scan: null });
    expect((await customer.complete(session)).state).toBe("enrolled");
  });

  test("refuses that IMEI from then on, also from a reader in keyboard mode", async () => {
    const { session } = await arrive();
    const scan = async (client, path, text) => (await client.call("POST", path, { text })).outcome;
    expect(await scan(manager, "/lanes/2/imei", IMEIS.honest)).toBe("not-wanted");
    expect(await scan(manager, "/lanes/1/imei", EID)).toBe("other-barcode");
    expect(await scan(kiosk, "/kiosk/imei", `]C0${IMEIS.honest}`)).toBe("taken");
    expect((await verifier.staff.session(session.id)).reason).toBe("duplicate-imei");
  });

  test("has kept one hash, and no number", async () => {
    const tables = ["imeis", "audit_events", "sessions", "screenings"];
    const rows = await Promise.all(
      tables.map((name) => query(verifier.dataDir, `select * from ${name}`)),
    );
    expect(rows[0]).toHaveLength(1);
    for (const imei of Object.values(IMEIS))
      expect(JSON.stringify(rows)).not.toContain(imei.slice(0, 14));
  });

  test("keeps the old table whole until a new one is, and then no row of it", async () => {
    const { db } = await openStore(verifier.dataDir);
    const by = { actor: "command-line", atMs: 0 } as const;
    const lines = Array.from({ length: 600 }, (_, index) => `${86000000 + index},Oppo,A${index}`);
    const file = await read(`tac,brand,model\n${lines.join("\n")}`);
    await expect(
      replaceTacs(db, { ...file, batches: [file.batches[0], "["] }, by),
    ).rejects.toThrow();
    expect(await findTac(db, "86000000")).toBe("unknown-tac");
    expect(await findTac(db, "35111122")).toMatchObject({ model: "Pixel 8" });
    const both = [replaceTacs(db, file, by), replaceTacs(db, file, by)];
    expect(await Promise.all(both)).toEqual([false, true]);
    expect(await query(verifier.dataDir, "select * from tacs")).toHaveLength(600);
    await removeTacs(db, by);
    expect(await query(verifier.dataDir, "select * from tacs")).toEqual([]);
    await db.destroy();
    const logged = await query(
      verifier.dataDir,
      "select event from audit_events where event like 'tacs-%' order by seq",
    );
    expect(logged.map(({ event }) => event)).toEqual([
      "tacs-imported",
      "tacs-imported",
      "tacs-removed",
    ]);
  });
});
