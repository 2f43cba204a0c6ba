import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterEach, beforeEach, expect, it } from "vitest";
import { CERTIFICATE_FILE } from "../../main/http/certificate.ts";
import { DIST } from "../../main/package-root.ts";
import { PhoneClient } from "../../main/simulator/phone-client.ts";
import { auditRows, firstBrokenSeq } from "../store/audit-chain.ts";
import {
  ON_POSTGRES,
  query,
  removeFolder,
  StaffClient,
  startTestVerifier,
  temporaryFolder,
} from "../support/verifier.ts";
import { enrolledCustomer } from "./customer.ts";
import { ScriptedAnalyst } from "./scripted-analyst.ts";

const MAIN = join(DIST, "main/cli/main.js");
const LOOPBACK = ["--port", "0", "--phone-port", "0", "--phone-host", "127.0.0.1"];

let dataDir: string;
let children: ChildProcess[];
beforeEach(async () => {
  dataDir = await temporaryFolder();
  children = [];
});
afterEach(async () => {
  for (const child of children) if (child.kill("SIGKILL")) await once(child, "exit");
  await removeFolder(dataDir);
});

function run(...args: string[]): Promise<{ stdout: string }> {
  return promisify(execFile)(process.execPath, [MAIN, ...args, "--data", dataDir], {
    timeout: 60_000,
  });
}

async function serve(): Promise<{ child: ChildProcess; staffUrl: string }> {
  const child = spawn(process.execPath, [MAIN, "serve", "--data", dataDir, ...LOOPBACK], {
    stdio: ["ignore", "ignore", "pipe", "ipc"],
  });
  children.push(child);
  let log = "";
  child.stderr?.on("data", (chunk) => {
    log += chunk;
  });
  const [message] = await Promise.race([once(child, "message"), once(child, "exit")]);
  expect(message, log).toMatchObject({ type: "ready", phoneUrl: expect.stringMatching(/^https:/) });
  return { child, staffUrl: message.staffUrl };
}

it("loses nothing finished to kill -9, and on SQLite expires what was open", async () => {
  const earlier = await startTestVerifier({ analyst: new ScriptedAnalyst(), dataDir });
  const ada = await enrolledCustomer(earlier);
  const approved = await ada.buy();
  await earlier.close();

  const first = await serve();
  const { stdout } = await run("key", "create", "--name", "till");
  expect(stdout).toMatch(/^gpk_[\w-]{43}\n$/);
  let staff = new StaffClient(first.staffUrl, stdout.trim());
  const purchase = { kind: "verify", account: ada.account, amountMinor: 5 } as const;
  const [open, cancelled] = [await staff.start(purchase), await staff.start(purchase)];
  const phone = new PhoneClient(await readFile(join(dataDir, CERTIFICATE_FILE), "utf8"));
  await phone.claim(open.phoneUrl);
  await phone.confirm(open.phoneUrl);

  // On PostgreSQL a second verifier is welcome.
  if (!ON_POSTGRES) {
    await expect(run("serve", ...LOOPBACK)).rejects.toMatchObject({
      code: 2,
      stderr: expect.stringContaining("Another verifier"),
    });
  }
  expect((await staff.cancel(cancelled.id)).state).toBe("cancelled");
  first.child.kill("SIGKILL");
  await once(first.child, "exit");
  expect(query(dataDir, "select state from sessions where id = ?", open.id)).toEqual([
    { state: "capturing" },
  ]);

  const second = await serve();
  staff = new StaffClient(second.staffUrl, stdout.trim());
  expect(await staff.session(open.id)).toMatchObject(
    ON_POSTGRES ? { state: "capturing" } : { state: "expired", reason: "verifier-restarted" },
  );
  expect((await staff.session(cancelled.id)).state).toBe("cancelled");
  expect((await staff.session(approved.id)).receipt).toBe(approved.receipt);
  expect((await staff.start(purchase)).state).toBe("waiting");

  second.child.kill("SIGTERM");
  expect(await once(second.child, "exit")).toEqual([0, null]);
  expect(auditRows(dataDir).at(-1)?.event).toBe("verifier-stopped");
  expect(firstBrokenSeq(auditRows(dataDir))).toBeNull();
});

it("takes a key made before its first start, and stops when its parent goes", async () => {
  const { stdout } = await run("key", "create", "--name", "till");
  const { child, staffUrl } = await serve();
  const session = await new StaffClient(staffUrl, stdout.trim()).start({
    kind: "enrol",
    account: "ada",
  });
  expect(session).toMatchObject({ state: "waiting", currency: "USD" });
  child.disconnect();
  expect(await once(child, "exit")).toEqual([0, null]);
});

it("exits 2 on a bad option, and names it", async () => {
  await expect(run("serve", ...LOOPBACK, "--port", "eighty")).rejects.toMatchObject({
    code: 2,
    stderr: expect.stringContaining("--port"),
  });
});
