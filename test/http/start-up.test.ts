import { execFile } from "node:child_process";
import { X509Certificate } from "node:crypto";
import type { NetworkInterfaceInfo } from "node:os";
import { promisify } from "node:util";
import { afterEach, beforeEach, describe, expect, it, onTestFinished } from "vitest";
import { DAY_MS, ensureCertificate } from "../../main/http/certificate.ts";
import { lanAddress } from "../../main/http/lan-address.ts";
import { PACKAGE_ROOT } from "../../main/package-root.ts";
import {
  aboutSqlite,
  ON_POSTGRES,
  removeFolder,
  startTestVerifier,
  temporaryFolder,
} from "../support/verifier.ts";
import { enrolledCustomer } from "./customer.ts";
import { ScriptedAnalyst } from "./scripted-analyst.ts";

const analyst = new ScriptedAnalyst();
let dataDir: string;
beforeEach(async () => {
  dataDir = await temporaryFolder();
});
afterEach(() => removeFolder(dataDir));

describe("a verifier", () => {
  it("loads PostgreSQL's driver only when it is given a database", async () => {
    const script = `await import("./dist/main/http/verifier.js");
      const { cache } = (await import("node:module")).createRequire(import.meta.url);
      console.log(Object.keys(cache).join("\\n").replaceAll("\\\\", "/"));`;
    const words = ["--input-type=module", "--eval", script];
    const { stdout } = await promisify(execFile)(process.execPath, words, { cwd: PACKAGE_ROOT });
    expect(stdout).toContain("node_modules/fastify/");
    expect(stdout).not.toContain("node_modules/pg/");
  });

  it("keeps enrolments, cookies and results over a restart, and expires open sessions only on SQLite", async () => {
    const first = await startTestVerifier({ analyst, dataDir });
    const ada = await enrolledCustomer(first);
    const [approved, open] = [await ada.buy(), await ada.begin()];
    await first.close();
    const second = await startTestVerifier({ analyst, dataDir });
    ada.verifier = second;
    expect(await second.staff.session(approved.id)).toMatchObject({
      state: "approved",
      receipt: approved.receipt,
    });
    expect(await second.staff.session(open.id)).toMatchObject(
      ON_POSTGRES ? { state: "capturing" } : { state: "expired", reason: "verifier-restarted" },
    );
    if (ON_POSTGRES)
      expect((await ada.finish(await second.staff.session(open.id))).state).toBe("approved");
    expect((await ada.buy()).reason).toBe("camera-and-browser");
    await second.close();
  });

  it.skipIf(aboutSqlite("the lock on its folder"))("leaves a folder in use alone", async () => {
    const first = await startTestVerifier({ analyst });
    onTestFinished(first.close);
    const { id } = await first.staff.start({ kind: "enrol", account: "ada" });
    await expect(startTestVerifier({ analyst, dataDir: first.dataDir })).rejects.toMatchObject({
      problem: "folder-in-use",
    });
    expect((await first.staff.cancel(id)).state).toBe("cancelled");
  });

  it("names a port in use, and lets go of its folder", async () => {
    const first = await startTestVerifier({ analyst });
    onTestFinished(first.close);
    const port = Number(new URL(first.staffUrl).port);
    await expect(startTestVerifier({ analyst, dataDir, port })).rejects.toThrow(
      /is in use.* --port/,
    );
    await expect(startTestVerifier({ analyst, dataDir, phonePort: port })).rejects.toThrow(
      /is in use.* --phone-port/,
    );
  });
});

describe("the certificate", () => {
  const nowMs = Date.UTC(2030, 0, 1);
  const ensure = async (host: string, days = 0): Promise<X509Certificate> =>
    new X509Certificate(
      (await ensureCertificate(dataDir, host, nowMs + days * DAY_MS, () => undefined)).cert,
    );

  it("meets Apple's rules", async () => {
    const certificate = await ensure("till.shop.example");
    expect(certificate.subjectAltName).toBe("DNS:till.shop.example");
    expect(certificate.keyUsage).toEqual(["1.3.6.1.5.5.7.3.1"]);
    expect(certificate.ca).toBe(false);
    expect(+certificate.validToDate - +certificate.validFromDate).toBeLessThanOrEqual(825 * DAY_MS);
  });

  it("is kept until it nears its end or the host changes", async () => {
    const { serialNumber } = await ensure("192.168.1.20");
    expect((await ensure("192.168.1.20", 700)).serialNumber).toBe(serialNumber);
    expect((await ensure("192.168.1.20", 800)).serialNumber).not.toBe(serialNumber);
    expect((await ensure("192.168.1.21", 800)).subjectAltName).toBe("IP Address:192.168.1.21");
  });
});

it("picks a private address of a real interface for phones", () => {
  const at = (address: string): NetworkInterfaceInfo[] => [
    { address, family: "IPv4", internal: false, netmask: "", mac: "", cidr: null },
  ];
  const unfit = { docker0: at("172.17.0.1"), eth1: at("169.254.3.4"), wan: at("203.0.113.9") };
  expect(lanAddress(unfit)).toBeNull();
  expect(lanAddress({ ...unfit, wlan0: at("192.168.1.20") })).toBe("192.168.1.20");
});
