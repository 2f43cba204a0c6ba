import { createHash } from "node:crypto";
import { chmod, mkdir, readdir, readFile, rename, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { Command } from "commander";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { registerDoctor } from "../../main/cli/doctor.ts";
import { examineFolder } from "../../main/doctor/examine.ts";
import { examineChain } from "../../main/doctor/examine-chain.ts";
import { readRun, writeRun } from "../../main/doctor/run.ts";
import { type System, screensIn, THIS_SYSTEM } from "../../main/doctor/system.ts";
import { DAY_MS } from "../../main/network/identity.ts";
import { THIS_MACHINE } from "../../main/network/machine.ts";
import { findPlace } from "../../main/store/place.ts";
import { ScriptedAnalyst } from "../http/scripted-analyst.ts";
import { certificateFor, uploadOf } from "../network/authority.ts";
import { freePort, holdPort, TestMachine } from "../network/machine.ts";
import {
  aboutSqlite,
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

const machine = new TestMachine();
const HEALTHY: System = {
  clockIsSynchronised: async () => true,
  screens: async () => [{ width: 1920, height: 1080 }],
  freeBytes: async () => 50e9,
  readers: async () => [{ name: "Honeywell 1900", remedy: null }],
};
let dataDir: string;
let phonePort: number;
let verifier: TestVerifier;
let manager: StaffClient;

const [REAL_SYSTEM, REAL_MACHINE] = [{ ...THIS_SYSTEM }, { ...THIS_MACHINE }];

beforeAll(async () => {
  Object.assign(THIS_SYSTEM, HEALTHY);
  THIS_MACHINE.interfaces = () => machine.interfaces();
  dataDir = await temporaryFolder();
  phonePort = await freePort("127.0.0.1");
  const analyst = new ScriptedAnalyst();
  verifier = await startTestVerifier({ analyst, dataDir, machine, phonePort, networkCheckMs: 25 });
  manager = new StaffClient(verifier.staffUrl);
  await manager.call("POST", "/first-run", FIRST_RUN);
});
afterAll(() => {
  // Later files share this process.
  Object.assign(THIS_SYSTEM, REAL_SYSTEM);
  Object.assign(THIS_MACHINE, REAL_MACHINE);
  return verifier.close().finally(() => removeFolder(dataDir));
});

/** Each check's outcome and words, by its name. */
async function examine(system: Partial<System> = {}, more = {}): Promise<Record<string, string>> {
  const given = { dataDir, nowMs: Date.now(), machine, system: { ...HEALTHY, ...system }, ...more };
  const place = await findPlace(given.dataDir);
  const checks = await (place.database
    ? examineChain(given, place.database, place)
    : examineFolder(given));
  for (const { name, outcome, remedy } of checks) expect(!remedy, name).toBe(outcome === "pass");
  return Object.fromEntries(checks.map((one) => [one.name, `${one.outcome} ${one.summary}`]));
}

function like(patterns: Record<string, RegExp>): object {
  return Object.fromEntries(
    Object.entries(patterns).map(([name, pattern]) => [name, expect.stringMatching(pattern)]),
  );
}

async function command(...args: string[]): Promise<{ text: string; code: unknown }> {
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  const program = new Command();
  registerDoctor(program);
  try {
    await program.parseAsync(["doctor", ...args], { from: "user" });
    return { text: write.mock.calls.join(""), code: process.exitCode ?? 0 };
  } finally {
    write.mockRestore();
    process.exitCode = undefined;
  }
}

async function contents(): Promise<string[]> {
  const names = (await readdir(dataDir, { recursive: true })).sort();
  return Promise.all(
    names.map(async (name) => {
      const path = join(dataDir, name);
      const bytes = (await stat(path)).isFile() ? await readFile(path) : "";
      return `${name} ${createHash("sha256").update(bytes).digest("hex")}`;
    }),
  );
}

describe("beside a running verifier", () => {
  it.skipIf(aboutSqlite("an office that sees its machine"))(
    "finds what the office's page finds",
    async () => {
      await manager.call("POST", "/kiosk/pair", { lane: "2" });
      await manager.call("PUT", "/kiosk/display", { width: 1440, height: 1080 });
      const issued = await certificateFor("127.0.0.1", { toDays: 10.5 });
      await manager.call("PUT", "/office/settings/certificate", uploadOf(issued));
      await expect
        .poll(async () => (await readRun(dataDir)).displays, { timeout: 30_000 })
        .toHaveLength(1);
      const found = await examine();
      expect(found).toEqual(
        like({
          address: /^warn .*phones cannot reach/,
          "host-name": /^warn .*name an address/,
          verifier: /^pass/,
          certificate: /^warn .*expires in 10 days/,
          chain: /^warn .*does not lead to a public authority/,
          time: /^pass/,
          "time-server": /^pass/,
          space: /^pass .*50\.0 GB/,
          access: /^pass/,
          keys: /^pass/,
          displays: /^pass .*1920 × 1080/,
          kiosks: /^pass .*lane 2 has 1440 × 1080/,
          readers: /^pass Honeywell/,
          backups: /^warn/,
          database: /^pass/,
          "audit-log": /^pass/,
        }),
      );
      const { checks } = await manager.call("GET", "/office/health");
      const records = await manager.call("GET", "/office/health/records");
      expect([...checks, ...records.checks].map(({ name, outcome }) => [name, outcome])).toEqual(
        Object.entries(found).map(([name, text]) => [name, text.split(" ")[0]]),
      );
    },
  );

  it("fails a listener that is silent, and the machine's own faults", async () => {
    await writeRun(dataDir, {
      ...(await readRun(dataDir)),
      staffPort: await freePort("127.0.0.1"),
    });
    const faulty = {
      clockIsSynchronised: async () => false,
      screens: () => Promise.reject(new Error("no driver")),
      freeBytes: async () => 150e6,
      readers: async () => [{ name: "MagTek", remedy: "Install the udev rule." }],
    };
    expect(await examine(faulty, { nowMs: Date.now() - DAY_MS / 2 })).toMatchObject(
      like({
        verifier: /^fail .*ECONNREFUSED/,
        time: /^fail .*before the audit log's newest row/,
        "time-server": /^warn/,
        displays: /^unavailable/,
        space: ON_POSTGRES ? /^unavailable/ : /^fail .*150 MB/,
        readers: /^fail MagTek/,
      }),
    );
  });
});

describe("with no verifier running", () => {
  beforeAll(() => verifier.close());

  it("changes nothing, and exits 0 on warnings alone", async () => {
    const before = await contents();
    const { text, code } = await command("--data", dataDir, "--json");
    // The tests' own server does not sync.
    const failures = JSON.parse(text).checks.filter(({ outcome }) => outcome === "fail");
    for (const { summary } of failures) expect(summary).toContain("PostgreSQL runs with fsync off");
    expect(JSON.parse(text)).toMatchObject({
      ok: failures.length === 0,
      checks: expect.arrayContaining([
        expect.objectContaining({ name: "verifier", outcome: "unavailable" }),
        expect.objectContaining({ name: "ports", outcome: "pass" }),
      ]),
    });
    expect(code).toBe(failures.length);
    expect(await contents()).toEqual(before);
  });

  it("exits 1 on a port in use or an open key file, and says what to do", async () => {
    const rival = await holdPort("127.0.0.1", phonePort);
    await chmod(join(dataDir, "keys.json"), 0o644);
    const { text, code } = await command("--data", dataDir).finally(rival.release);
    expect(text).toMatch(/fail +Port \d+ on 127\.0\.0\.1 is in use\.\n +-> Stop the program/);
    expect(text).toMatch(/fail +Other users .*\n +-> Give it mode 600/);
    expect(code).toBe(1);
  });

  it.skipIf(aboutSqlite("its file"))(
    "fails an expired certificate, a cut log, lost keys and a damaged database",
    async () => {
      const triggers = "select name from sqlite_master where type = 'trigger'";
      for (const { name } of query(dataDir, triggers)) query(dataDir, `drop trigger ${name}`);
      query(dataDir, "delete from audit_events where seq = (select max(seq) from audit_events)");
      expect(await examine({}, { nowMs: Date.now() + 11 * DAY_MS })).toMatchObject(
        like({ certificate: /^fail .*expired/, "audit-log": /^fail/ }),
      );
      await rename(join(dataDir, "keys.json"), join(dataDir, "keys.old"));
      expect(await examine()).toMatchObject(
        like({ keys: /^fail .*missing/, "audit-log": /^unavail/ }),
      );
      await writeFile(join(dataDir, "grainpass.sqlite"), "not a database".repeat(99));
      expect(await examine()).toMatchObject(like({ database: /^fail .*damaged/ }));
    },
  );

  it("creates no shop where there is none, and refuses a file", async () => {
    const folder = await temporaryFolder();
    onTestFinished(() => removeFolder(folder));
    await writeRun(folder, await readRun(dataDir));
    const names = await readdir(folder);
    expect(await examine({}, { dataDir: folder })).toMatchObject(
      like({
        database: /^warn (There is no shop|The database holds no chain)/,
        certificate: /^unavail/,
        time: /^unavail/,
      }),
    );
    expect(await readdir(folder)).toEqual(names);
    await expect(command("--data", join(folder, "last-run.json"))).rejects.toThrow("not a file");
  });
});

it("reads Linux's list of displays", async () => {
  const drm = await emptyFolder();
  onTestFinished(() => removeFolder(drm));
  expect(await screensIn(drm)).toBeNull();
  for (const [socket, modes] of [
    ["card0-HDMI-A-1", "1920x1080\n1280x720\n"],
    ["card0-DP-1", ""],
  ]) {
    await mkdir(join(drm, socket));
    await writeFile(join(drm, socket, "modes"), modes);
  }
  expect(await screensIn(drm)).toEqual([{ width: 1920, height: 1080 }]);
});
