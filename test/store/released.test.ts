// Each folder in released/ is a data folder as that release left it, vacuumed: a manager, a till's
// key, a kiosk, one simulated phone, an approval and a cancelled purchase. schema-10 also has more
// staff, settings, a customer's details and card, a bypass code and signed checkpoints. So has
// schema-15, with a TAC table; its phone is self-enrolled, with a profile, a digest and an IMEI.
// Their keys protect nothing else.
import { cp, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { importJWK, jwtVerify } from "jose";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { verifyAuditLog } from "../../main/audit/chain/verify.ts";
import type { ChainReport } from "../../main/contract/audit-proof.ts";
import { PART_CELLS } from "../../main/prnu/digest-format.ts";
import { PhoneClient } from "../../main/simulator/phone-client.ts";
import { photograph } from "../../main/simulator/photograph.ts";
import { syntheticSensor } from "../../main/simulator/sensor.ts";
import { handHeldShot } from "../../main/simulator/shot.ts";
import { partOpener } from "../../main/store/digests.ts";
import { hashImei, isImeiEnrolled } from "../../main/store/imeis.ts";
import { DATABASE_FILE, openStore } from "../../main/store/open.ts";
import { findTac } from "../../main/store/tacs.ts";
import { IMEIS } from "../screening/imeis.ts";
import { PIN, PURCHASE, walk } from "../support/counter.ts";
import { hashAtRealCost } from "../support/hash-cost.ts";
import { sharedAnalyst } from "../support/shared-analyst.ts";
import {
  aboutSqlite,
  FIRST_RUN,
  query,
  removeFolder,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
  temporaryFolder,
} from "../support/verifier.ts";
import schema4 from "./released/schema-4/callers.json" with { type: "json" };
import schema10 from "./released/schema-10/callers.json" with { type: "json" };
import schema15 from "./released/schema-15/callers.json" with { type: "json" };

// The stored hashes have their real cost.
hashAtRealCost();

describe.skipIf(aboutSqlite("the files of released versions")).each([
  { schema: 4, callers: schema4, auditAtFirst: "unavailable" },
  { schema: 10, callers: schema10, auditAtFirst: "intact" },
  { schema: 15, callers: schema15, auditAtFirst: "intact" },
])("the data folder of schema $schema", ({ schema, callers, auditAtFirst }) => {
  const { account = "ada", profile } = callers;
  let dataDir: string;
  let verifier: TestVerifier;
  let till: StaffClient;
  let office: StaffClient;
  let rowsBefore: unknown[];
  let digestBefore: unknown[];
  let reportBefore: ChainReport;

  async function auditReport(): Promise<ChainReport> {
    const store = await openStore(dataDir);
    return verifyAuditLog(store, dataDir).finally(() => store.db.destroy());
  }

  beforeAll(async () => {
    dataDir = await temporaryFolder();
    await cp(join(import.meta.dirname, `released/schema-${schema}`), dataDir, { recursive: true });
    const database = join(dataDir, DATABASE_FILE);
    await writeFile(database, gunzipSync(await readFile(`${database}.gz`)));
    expect(query(dataDir, "pragma user_version")).toEqual([{ user_version: schema }]);
    rowsBefore = query(dataDir, "select * from audit_events");
    if (schema >= 15) digestBefore = query(dataDir, "select * from digests");
    reportBefore = await auditReport();
    verifier = await startTestVerifier({ dataDir, analyst: await sharedAnalyst() });
    till = new StaffClient(verifier.staffUrl, callers.apiKey);
    office = new StaffClient(verifier.staffUrl);
    await office.call("POST", "/sign-in", FIRST_RUN.manager);
  });
  afterAll(async () => {
    await verifier.close();
    await removeFolder(dataDir);
  });

  it("has a log that holds before a verifier signs it again", () => {
    expect(reportBefore).toMatchObject({ status: auditAtFirst, rows: rowsBefore.length });
  });

  it("still knows the till's key, its sessions and their receipts", async () => {
    const { state, receipt } = await till.session(callers.approvedSessionId);
    const key = await importJWK(await till.call("GET", "/receipt-key"));
    expect(state).toBe("approved");
    expect((await jwtVerify(receipt, key)).payload).toMatchObject({
      account,
      reference: "sale 1",
    });
  });

  it("still knows the kiosk, the camera, the browser and the PIN", async () => {
    const kiosk = new StaffClient(verifier.staffUrl);
    kiosk.headers.cookie = callers.kioskCookie;
    await kiosk.call("PUT", "/kiosk/display", { width: 640, height: 512 });
    const sensor = syntheticSensor({ seed: "release", width: 1280, height: 960 });
    const careful = {
      fill: 0.95,
      blurPx: 0.6,
      tiltDeg: 3,
      rollDeg: 2,
      jpegQuality: 92,
      panelGrid: 0.2,
    };
    const camera = (screen, photo) => photograph(screen, sensor, handHeldShot(photo, careful));
    const browser = new PhoneClient(verifier.certificate, [callers.phoneCookie]);
    if (profile) {
      const confirm = browser.confirm.bind(browser);
      browser.confirm = async (phoneUrl) => {
        await browser.send("POST", `${phoneUrl}/profile`, Buffer.from(JSON.stringify(profile)));
        return confirm(phoneUrl);
      };
    }
    const large = { ...PURCHASE, account, lane: "2", amountMinor: 20_000 };
    const { id, reason, checks } = await walk({ staff: till }, browser, camera, large);
    // A browser that it had forgotten would give "new-browser".
    expect(reason).toBe("over-limit");
    if (profile)
      expect(checks.at(-1)).toMatchObject({ name: "profile", outcome: "pass", score: 1 });
    expect((await till.pin(id, PIN)).state).toBe("approved");
  });

  it("shows its manager the earlier sessions in the office", async () => {
    const sessions = await office.call("POST", "/office/audit/sessions", {
      filter: { outcome: "approved" },
    });
    expect(JSON.stringify(sessions)).toContain(callers.approvedSessionId);
  });

  if (schema >= 10) {
    it("still has its staff and its settings", async () => {
      const { staff } = await office.call("GET", "/office/staff");
      expect(staff.map(({ name, role }) => `${name}, ${role}`).sort()).toEqual([
        "Kit, cashier",
        "Mara, manager",
        "Noor, auditor",
      ]);
      expect((await office.call("GET", "/office/settings")).shop).toMatchObject({
        name: FIRST_RUN.shopName,
        timeZone: "Europe/Berlin",
        limitMinor: 7500,
      });
    });

    it("still knows the customer's details and card", async () => {
      expect(await office.call("GET", `/office/customers/${callers.customerId}`)).toMatchObject({
        fullName: "Ada Müller",
        email: "ada@example.com",
        telephone: "+44 20 7946 0000",
      });
      const scan = { text: callers.cardNumber, source: "scanned" };
      expect(await till.call("POST", "/identify", scan)).toEqual({
        kind: "account",
        account,
        lastFour: "2345",
      });
    });

    it("takes the bypass code, on the day of its issue", async () => {
      const sinceMs = Date.now() - callers.writtenAtMs;
      verifier.advance(-sinceMs);
      onTestFinished(() => verifier.advance(sinceMs));
      const { id } = await till.start({ ...PURCHASE, account });
      const session = await till.call("POST", `/sessions/${id}/bypass`, {
        code: callers.bypassCode,
      });
      expect(session.state).toBe("approved");
    });
  }

  if (schema >= 15) {
    it("still has what self-service found, the IMEI's hash, the TACs and the digest", async () => {
      const { phones } = await office.call("GET", `/office/customers/${callers.customerId}`);
      expect(phones).toMatchObject([
        { selfEnrolment: [{ control: "imei", outcome: "pass", signs: ["model-fits"] }] },
      ]);
      const { db, keys } = await openStore(dataDir);
      onTestFinished(() => db.destroy());
      expect(await isImeiEnrolled(db, hashImei(keys, IMEIS.honest))).toBe(true);
      expect((await office.call("GET", "/office/tacs")).table.tacs).toBe(4);
      expect(await findTac(db, IMEIS.honest.slice(0, 8))).toMatchObject({
        model: "Pixel 8",
        aliases: ["GKWS6", "G9BQD"],
      });

      // As the release sealed it, since the verifier would make a lost one again.
      expect(digestBefore).toHaveLength(PART_CELLS.length);
      for (const { fingerprint_id: id, part, sealed } of digestBefore) {
        const open = partOpener(keys, part, new SharedArrayBuffer(sealed.length));
        expect(await open({ id, phoneId: phones[0].id }, sealed)).not.toBeNull();
      }
    });
  }

  it("keeps every audit row, in a chain that verifies", async () => {
    expect(query(dataDir, "select * from audit_events where seq <= ?", rowsBefore.length)).toEqual(
      rowsBefore,
    );
    const report = await auditReport();
    expect(report.status, report.summary).toBe("intact");
  });
});
