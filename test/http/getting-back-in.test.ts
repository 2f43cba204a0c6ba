import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { copyShop } from "../../main/backup/copy-shop.ts";
import { restoreBackup } from "../../main/backup/restore.ts";
import { registerStaff } from "../../main/cli/staff.ts";
import { KEEP_ENDED_MS } from "../../main/sign-in/limits.ts";
import { openStore } from "../../main/store/open.ts";
import { forgetSignIns } from "../../main/store/sign-in/records.ts";
import { TERMINAL_CODE_MS } from "../../main/store/sign-in/recovery-codes.ts";
import { archiveOf } from "../backup/archives.ts";
import { runCommand } from "../cli/in-process.ts";
import {
  bookmarkedLink,
  OfficeWorker,
  PASSWORD,
  SITE_HOST,
  sendWindow,
  setHosts,
  windowAt,
} from "../support/sign-in.ts";
import {
  aboutSqlite,
  addColleague,
  FIRST_RUN,
  query,
  removeFolder,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
  temporaryFolder,
} from "../support/verifier.ts";
import { enrolledCustomer } from "./customer.ts";
import { ScriptedAnalyst } from "./scripted-analyst.ts";

const analyst = new ScriptedAnalyst();
let verifier: TestVerifier;
let manager: StaffClient;
let mara: OfficeWorker;

beforeAll(async () => {
  verifier = await startTestVerifier({ analyst });
  manager = new StaffClient(verifier.staffUrl);
  await manager.call("POST", "/first-run", FIRST_RUN);
  await setHosts(manager);
  mara = new OfficeWorker(verifier);
  await mara.enrol(manager);
});
afterAll(() => verifier.close());

const useCode = ({ pc }, code) => pc.call("POST", "/sign-in/photo/recovery-code", { code });

describe("the staff commands, beside a running verifier", () => {
  let advice: string;

  async function staff(...words: string[]): Promise<string> {
    const errors = vi.spyOn(process.stderr, "write").mockImplementation((text) => {
      advice = text;
      return true;
    });
    const running = runCommand([registerStaff], "staff", ...words, "--data", verifier.dataDir);
    return running.finally(() => errors.mockRestore());
  }

  it("print a code that lets any browser in, once and for ten minutes", async () => {
    const printed = await staff("sign-in-code", "--name", "Mara");
    expect(printed).toMatch(/^\w{4}(-\w{4}){3}\n$/);
    expect(advice).toContain("once, within 10 minutes");
    expect((await useCode(await mara.begin(), printed)).status).toBe("signed-in");
    await expect(useCode(await mara.begin(), printed)).rejects.toThrow("wrong-recovery-code");

    const issued = JSON.parse(await staff("sign-in-code", "--name", "Mara", "--json"));
    expect(Object.keys(issued)).toEqual(["name", "code", "expiresAtMs"]);
    verifier.advance(TERMINAL_CODE_MS);
    onTestFinished(() => verifier.advance(-TERMINAL_CODE_MS));
    await expect(useCode(await mara.begin(), issued.code)).rejects.toThrow("wrong-recovery-code");
  });

  it("say why they do nothing", async () => {
    await addColleague(verifier.dataDir, "Kit", "cashier");
    await expect(staff("sign-in-code", "--name", "Kit")).rejects.toThrow("asked for no photo");
    await expect(staff("remove-phone", "--name", "Kit")).rejects.toThrow("Kit has no phone");
    await manager.call("PATCH", "/office/staff/kit", { disabled: true });
    await expect(staff("sign-in-code", "--name", "Kit")).rejects.toThrow("Kit is disabled");
    for (const command of ["sign-in-code", "remove-phone"])
      await expect(staff(command, "--name", "Zed")).rejects.toThrow('Nobody is named "Zed"');
  });

  it("show a phone, keep it through a new password, and remove it with all that it opened", async () => {
    await addColleague(verifier.dataDir, "Noor", "auditor");
    const [noor, first] = [new OfficeWorker(verifier, "Noor"), new StaffClient(verifier.staffUrl)];
    await noor.enterPassword(first);
    await noor.enrol(first);
    expect(await staff("list")).toMatch(/disabled {2}Kit\n.+Mara {2}\(has a phone\)\n/);
    const listed = async () => JSON.parse(await staff("list", "--json")).staff.at(-1);
    expect(await listed()).toMatchObject({ name: "Noor", disabled: false, hasPhone: true });
    onTestFinished(() => void vi.unstubAllEnvs());
    vi.stubEnv("GRAINPASS_PASSWORD", PASSWORD);
    expect(await staff("reset-password", "--name", "Noor")).toContain("A photo is still asked for");

    const office = await noor.signIn();
    await office.call("POST", "/office/sign-in/recovery-codes", { password: PASSWORD });
    const waiting = await noor.begin();
    expect(await staff("remove-phone", "--name", "Noor")).toContain("password alone signs in");
    expect((await office.call("GET", "/sign-in")).status).toBe("signed-out");
    expect((await waiting.pc.call("GET", "/sign-in/photo")).reason).toBe("withdrawn");
    expect(query(verifier.dataDir, "select 1 from recovery_codes where staff_id = 'noor'")).toEqual(
      [],
    );
    expect(query(verifier.dataDir, "select 1 from staff_fingerprints")).toHaveLength(1);
    expect((await listed()).hasPhone).toBe(false);
    expect((await noor.enterPassword(office)).status).toBe("signed-in");
  });

  it("let in someone without a phone where one is required", async () => {
    await addColleague(verifier.dataDir, "Ola", "manager");
    await setHosts(manager, { required: true });
    const waiting = await new OfficeWorker(verifier, "Ola").begin();
    const code = await staff("sign-in-code", "--name", "Ola");
    expect((await useCode(waiting, code)).status).toBe("signed-in");
  });
});

describe("stored sign-ins", () => {
  it("are in a customer's export, and go with their erasure", async () => {
    const [{ account, browser, sensor }, other] = [
      await enrolledCustomer(verifier),
      await enrolledCustomer(verifier),
    ];
    const start = (name) => verifier.staff.call("POST", "/site-sign-ins", { account: name });
    const [first, others] = [await start(account), await start(other.account)];
    const window = windowAt(SITE_HOST, first.code);
    await sendWindow(browser, await bookmarkedLink(verifier, browser), { sensor, window });
    const second = await start(account);

    const [{ id }] = query(verifier.dataDir, "select id from accounts where name = ?", account);
    const { log } = await manager.call("POST", `/office/customers/${id}/export`);
    expect(log.filter(({ signInId }) => signInId)).toMatchObject([
      { event: "sign-in-waiting", signInId: first.id, place: "site" },
      { event: "sign-in-photo-judged", host: SITE_HOST },
      { event: "sign-in-ended", state: "approved" },
      { event: "sign-in-waiting", signInId: second.id },
    ]);

    await manager.call("DELETE", `/office/customers/${id}`);
    const left = query(verifier.dataDir, "select id from photo_sign_ins where staff_id is null");
    expect(left).toEqual([{ id: others.id }]);
    await expect(verifier.staff.call("GET", `/site-sign-ins/${second.id}`)).rejects.toThrow("404");
    expect(JSON.stringify(query(verifier.dataDir, "select * from audit_events"))).not.toContain(
      account,
    );
  });

  it("are forgotten once they have ended and are old enough", async () => {
    const { db } = await openStore(verifier.dataDir);
    onTestFinished(() => db.destroy());
    const states = () => query(verifier.dataDir, "select distinct state from photo_sign_ins");
    await forgetSignIns(db, Date.now() - KEEP_ENDED_MS);
    expect(states()).toContainEqual({ state: "approved" });
    await forgetSignIns(db, Date.now() + KEEP_ENDED_MS);
    expect(states()).toEqual([{ state: "waiting" }]);
  });

  it.skipIf(aboutSqlite("backups"))(
    "are not revived by a restore, nor are recovery codes, while phone and window still work",
    async () => {
      const { codes } = await manager.call("POST", "/office/sign-in/recovery-codes", {
        password: PASSWORD,
      });
      await mara.shoot(await mara.begin());
      await mara.begin();

      const folder = await temporaryFolder();
      onTestFinished(() => removeFolder(folder));
      const [copy, file, dataDir] = ["copy", "backup.tar", "data"].map((name) =>
        join(folder, name),
      );
      await mkdir(copy);
      const manifest = await copyShop(verifier.dataDir, copy, Date.now());
      expect(query(copy, "select 1 from photo_sign_ins where state = 'waiting'")).not.toEqual([]);
      const files = new Map([["manifest.json", Buffer.from(JSON.stringify(manifest))]]);
      for (const { path } of manifest.files) files.set(path, await readFile(join(copy, path)));
      await writeFile(file, await archiveOf(files));
      const { signal } = new AbortController();
      await restoreBackup({ file, dataDir, setAside: false, now: Date.now, signal });
      expect(query(dataDir, "select * from photo_sign_ins")).toEqual([]);

      const restored = await startTestVerifier({ analyst, dataDir });
      onTestFinished(restored.close);
      mara.verifier = restored;
      const pc = await mara.signIn();
      await expect(useCode(await mara.begin(pc), codes[0])).rejects.toThrow("wrong-recovery-code");
      const body = `pass=${verifier.terminalPass()}`;
      const init = { method: "POST", body, redirect: "manual" } as const;
      const { headers } = await fetch(`${verifier.staffUrl}/terminal-window`, init);
      const window = new StaffClient(restored.staffUrl);
      window.headers.cookie = headers.get("set-cookie").split(";")[0];
      expect((await mara.enterPassword(window)).status).toBe("signed-in");
    },
  );
});
