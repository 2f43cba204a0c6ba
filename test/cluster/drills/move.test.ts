import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import pg from "pg";
import { describe, expect, it, onTestFinished } from "vitest";
import { DIST } from "../../../main/package-root.ts";
import { PhoneClient } from "../../../main/simulator/phone-client.ts";
import { photograph } from "../../../main/simulator/photograph.ts";
import { syntheticSensor } from "../../../main/simulator/sensor.ts";
import { handHeldShot } from "../../../main/simulator/shot.ts";
import { KEY_FILE } from "../../../main/store/open.ts";
import { ENROLMENT, PURCHASE, walk } from "../../support/counter.ts";
import { lacksPostgres } from "../../support/requirements.ts";
import { sharedAnalyst } from "../../support/shared-analyst.ts";
import {
  emptyFolder,
  removeFolder,
  StaffClient,
  startTestVerifier,
} from "../../support/verifier.ts";
import { emptyDatabase } from "../moving.ts";

const COMMAND = join(DIST, "main", "cli", "main.js");
/** A sensor this small needs a customer who fills the view. */
const CAREFUL = { fill: 0.9, blurPx: 0.7, tiltDeg: 5, rollDeg: 0, jpegQuality: 92 };
/** The server asks for none, and nothing may print it. */
const PASSWORD = "not-for-the-screen";

/** Sends SIGKILL once its standard error shows `killAt`. */
async function grainpass(words: string[], killAt?: string) {
  const child = spawn(process.execPath, [COMMAND, ...words], { timeout: 120_000 });
  let [stdout, stderr] = ["", ""];
  child.stdout.on("data", (text) => {
    stdout += text;
  });
  child.stderr.on("data", (text) => {
    stderr += text;
    if (killAt && stderr.includes(killAt)) child.kill("SIGKILL");
  });
  const [code, signal] = await once(child, "close");
  expect(stdout + stderr).not.toContain(PASSWORD);
  return { ending: signal ?? code, stdout, stderr };
}

function cameraOf(account: string, visit: string) {
  const sensor = syntheticSensor({ seed: account, width: 1600, height: 1200 });
  return (screen, photo) =>
    photograph(screen, sensor, handHeldShot(`${account} ${visit} ${photo}`, CAREFUL));
}

async function shopWith(accounts: readonly string[]) {
  const dataDir = await emptyFolder();
  onTestFinished(() => removeFolder(dataDir));
  const verifier = await startTestVerifier({ dataDir, analyst: await sharedAnalyst() });
  const phones = [];
  try {
    for (const account of accounts) {
      const [browser, camera] = [verifier.newBrowser(), cameraOf(account, "enrolment")];
      expect((await walk(verifier, browser, camera, { ...ENROLMENT, account })).state).toBe(
        "enrolled",
      );
      phones.push({ account, cookie: browser.cookieHeader });
    }
  } finally {
    await verifier.close();
  }
  return { dataDir, key: verifier.key, phones };
}

/** No move can finish during `task`, so a kill cannot come too late. */
async function withLastTableLocked(database: string, task: () => Promise<void>): Promise<void> {
  const client = new pg.Client(database);
  await client.connect();
  await client.query("begin; lock table fingerprint_data in exclusive mode");
  await task().finally(() => client.end());
}

describe.skipIf(lacksPostgres())("grainpass move", () => {
  it("survives SIGKILL; then every phone of two shops is approved, and both logs verify", async () => {
    const shops = [await shopWith(["ada", "bo"]), await shopWith(["cy", "di"])];
    const { href: database } = Object.assign(new URL(await emptyDatabase()), {
      password: PASSWORD,
    });
    const chain = ["--database", database, "--keys", join(shops[0].dataDir, KEY_FILE)];
    const home = await emptyFolder();
    onTestFinished(() => removeFolder(home));
    expect((await grainpass(["shop", "add", "shop-0", "--data", home, ...chain])).ending).toBe(0);

    for (const [index, { dataDir }] of shops.entries()) {
      const words = ["move", "--data", dataDir, ...chain, "--shop", `shop-${index}`];
      await withLastTableLocked(database, async () => {
        for (const phase of ["Reading:", "Copying:", "Adding:"])
          expect((await grainpass(words, phase)).ending).toBe("SIGKILL");
      });
      const { ending, stdout, stderr } = await grainpass(words);
      expect(ending, stderr).toBe(0);
      expect(stderr).toContain("Resuming after");
      expect(stderr.includes("The chain has other keys")).toBe(index > 0);
      expect(stdout).toContain("Customers: 2. Phones: 2.");
    }

    const { dataDir } = shops[0];
    const verifier = await startTestVerifier({ dataDir, analyst: await sharedAnalyst() });
    try {
      for (const { key, phones } of shops) {
        const till = { staff: new StaffClient(verifier.staffUrl, key) };
        for (const { account, cookie } of phones) {
          const browser = new PhoneClient(verifier.certificate, [cookie]);
          const sale = await walk(till, browser, cameraOf(account, "sale"), {
            ...PURCHASE,
            account,
          });
          expect(sale.state, `${account}: ${sale.reason}`).toBe("approved");
        }
      }
    } finally {
      await verifier.close();
    }
    for (const shop of shops) {
      const { ending, stdout } = await grainpass([
        "audit",
        "verify",
        "--data",
        shop.dataDir,
        "--json",
      ]);
      expect(ending).toBe(0);
      expect(JSON.parse(stdout)).toMatchObject({ status: "intact", unsignedRows: 0 });
    }
  }, 400_000);
});
