// released/schema-4 is a data folder as that release left it, vacuumed: a manager, a till's key, a
// kiosk, one simulated phone, an approval and a cancelled purchase. Its keys protect nothing else.
import { copyFile, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { importJWK, jwtVerify } from "jose";
import { afterAll, beforeAll, expect, it, vi } from "vitest";
import { verifyAuditLog } from "../../main/audit/chain/verify.ts";
import { PhoneClient } from "../../main/simulator/phone-client.ts";
import { photograph } from "../../main/simulator/photograph.ts";
import { syntheticSensor } from "../../main/simulator/sensor.ts";
import { handHeldShot } from "../../main/simulator/shot.ts";
import { DATABASE_FILE, KEY_FILE, openStore } from "../../main/store/open.ts";
import { PIN, PURCHASE, walk } from "../support/counter.ts";
import {
  FIRST_RUN,
  query,
  removeFolder,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
  temporaryFolder,
} from "../support/verifier.ts";
import callers from "./released/schema-4/callers.json" with { type: "json" };

// The stored hashes have their real cost.
vi.unmock("node:crypto");

const RELEASED = join(import.meta.dirname, "released/schema-4");
const dataDir = await temporaryFolder();
let verifier: TestVerifier;
let till: StaffClient;
let rowsBefore: unknown[];

beforeAll(async () => {
  const database = gunzipSync(await readFile(join(RELEASED, `${DATABASE_FILE}.gz`)));
  await writeFile(join(dataDir, DATABASE_FILE), database);
  await copyFile(join(RELEASED, KEY_FILE), join(dataDir, KEY_FILE));
  expect(query(dataDir, "pragma user_version")).toEqual([{ user_version: 4 }]);
  rowsBefore = query(dataDir, "select * from audit_events");
  verifier = await startTestVerifier({ dataDir });
  till = new StaffClient(verifier.staffUrl, callers.apiKey);
});
afterAll(async () => {
  await verifier.close();
  await removeFolder(dataDir);
});

it("still knows the till's key, its sessions and their receipts", async () => {
  const { state, receipt } = await till.session(callers.approvedSessionId);
  const key = await importJWK(await till.call("GET", "/receipt-key"));
  expect(state).toBe("approved");
  expect((await jwtVerify(receipt, key)).payload).toMatchObject({
    account: "ada",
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
  const large = { ...PURCHASE, lane: "2", amountMinor: 20_000 };
  const { id, reason } = await walk({ staff: till }, browser, camera, large);
  // A browser that it had forgotten would give "new-browser".
  expect(reason).toBe("over-limit");
  expect((await till.pin(id, PIN)).state).toBe("approved");
});

it("shows its manager the earlier sessions in the office", async () => {
  const office = new StaffClient(verifier.staffUrl);
  await office.call("POST", "/sign-in", FIRST_RUN.manager);
  const sessions = await office.call("POST", "/office/audit/sessions", {
    filter: { outcome: "approved" },
  });
  expect(JSON.stringify(sessions)).toContain(callers.approvedSessionId);
});

it("keeps every audit row, in a chain that verifies", async () => {
  expect(query(dataDir, "select * from audit_events where seq <= ?", rowsBefore.length)).toEqual(
    rowsBefore,
  );
  const store = await openStore(dataDir);
  const report = await verifyAuditLog(store, dataDir).finally(() => store.db.destroy());
  expect(report.status, report.summary).toBe("intact");
});
