import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { registerKey } from "../../main/cli/key.ts";
import { registerStaff } from "../../main/cli/staff.ts";
import { issueBypassCode, listBypassCodes } from "../../main/store/bypass-codes.ts";
import { checkCredentials } from "../../main/store/credentials.ts";
import { openStore, type Store } from "../../main/store/open.ts";
import {
  MAX_WRONG_CODES,
  PAIRING_CODE_MS,
  redeemPairingCode,
} from "../../main/store/pairing-codes.ts";
import { signIn } from "../../main/store/staff.ts";
import { changeStaff } from "../../main/store/staff-changes.ts";
import { runCommand } from "../cli/in-process.ts";
import {
  change,
  FIRST_RUN,
  query,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
} from "../support/verifier.ts";
import { Customer, enrolledCustomer } from "./customer.ts";
import { ScriptedAnalyst } from "./scripted-analyst.ts";

const PASSWORD = "flour and water";
let verifier: TestVerifier;
let store: Store;
let manager: StaffClient;

const page = () => new StaffClient(verifier.staffUrl);
const office = (method, path, body?) => manager.call(method, `/office${path}`, body);
const statusOf = async (client) => (await client.call("GET", "/sign-in")).status;
const events = (like: string) =>
  query(verifier.dataDir, "select event, actor from audit_events where detail like ?", `%${like}%`);
const grainpass = (...words) =>
  runCommand([registerKey, registerStaff], ...words, "--data", verifier.dataDir);

async function signedIn(name: string, password = PASSWORD) {
  const client = page();
  await client.call("POST", "/sign-in", { name, password });
  return client;
}

async function hire(name: string, role = "cashier") {
  const { id } = await office("POST", "/staff", { name, role, password: PASSWORD });
  return { id, client: await signedIn(name) };
}

beforeAll(async () => {
  verifier = await startTestVerifier({ analyst: new ScriptedAnalyst() });
  store = await openStore(verifier.dataDir);
  manager = page();
  await manager.call("POST", "/first-run", FIRST_RUN);
});
afterAll(() => store.db.destroy().finally(verifier.close));

describe("staff", () => {
  it("are listed without their passwords, and their names differ by more than case", async () => {
    const { id } = await hire("Zoë", "auditor");
    expect((await office("GET", "/staff")).staff).toContainEqual({
      id,
      name: "Zoë",
      role: "auditor",
      disabled: false,
      createdAtMs: expect.any(Number),
    });
    const again = { name: " zoe\u0308", role: "cashier", password: PASSWORD };
    await expect(office("POST", "/staff", again)).rejects.toThrow("409 name-taken");
    await expect(office("POST", "/staff", { ...again, password: "short" })).rejects.toThrow(
      "password: Use at least 10",
    );
    await expect(office("PATCH", "/staff/nobody", { disabled: true })).rejects.toThrow("404");
    await expect(office("PUT", "/staff/nobody/password", again)).rejects.toThrow("404");
  });

  it("are signed out by a new role, a new password and being disabled, each logged", async () => {
    const { id, client } = await hire("Ben");
    await office("PATCH", `/staff/${id}`, { role: "auditor" });
    expect(await statusOf(client)).toBe("signed-out");

    const second = await signedIn("Ben");
    await office("PUT", `/staff/${id}/password`, { password: "salt and yeast" });
    expect(await statusOf(second)).toBe("signed-out");
    await expect(signedIn("Ben")).rejects.toThrow("401 wrong-credentials");

    const third = await signedIn("Ben", "salt and yeast");
    await office("PATCH", `/staff/${id}`, { disabled: true });
    await expect(signedIn("Ben", "salt and yeast")).rejects.toThrow("401 wrong-credentials");
    await office("PATCH", `/staff/${id}`, { disabled: false });
    expect(await statusOf(third)).toBe("signed-out");
    expect(await statusOf(await signedIn("Ben", "salt and yeast"))).toBe("signed-in");
    expect(events(id).map(({ event }) => event)).toEqual([
      "staff-added",
      "staff-role-changed",
      "password-reset",
      "staff-disabled",
      "staff-enabled",
    ]);
  });

  it("get no sign-in from a password that was checked just before its reset", async () => {
    const { id } = await hire("Cleo");
    const credentials = { name: "Cleo", password: PASSWORD };
    const { member } = await checkCredentials(store, credentials, "test", Date.now());
    await office("PUT", `/staff/${id}/password`, { password: "salt and yeast" });
    expect(await signIn(store.db, member, Date.now())).toBeNull();
  });

  it("change their own password with the current one, and stay signed in there only", async () => {
    const { client } = await hire("Dana");
    const elsewhere = await signedIn("Dana");
    const change = (current) =>
      client.call("POST", "/password", { current, password: "salt and yeast" });
    await expect(change("a guess")).rejects.toThrow("403 wrong-password");
    await change(PASSWORD);
    expect([await statusOf(client), await statusOf(elsewhere)]).toEqual([
      "signed-in",
      "signed-out",
    ]);
    await signedIn("Dana", "salt and yeast");
    const { ownId } = await office("GET", "/staff");
    await expect(office("PUT", `/staff/${ownId}/password`, { password: PASSWORD })).rejects.toThrow(
      "409 own-password",
    );
  });

  it("approve nothing once disabled, and their pairing and bypass codes lapse", async () => {
    const { id, client } = await hire("Emil", "manager");
    const { code } = await client.call("POST", "/office/pairing-codes", { lane: "emil" });
    const session = await (await enrolledCustomer(verifier)).buy({ weak: true });
    const [{ id: accountId }] = query(verifier.dataDir, "select id from accounts");
    const terms = { reason: "Phone in repair", validMinutes: 60, uses: 1, maxAmountMinor: null };
    for (const issuer of [id, "another manager"])
      await issueBypassCode(store, terms, {
        accountId,
        actor: `staff:${issuer}`,
        atMs: Date.now(),
      });
    await office("PATCH", `/staff/${id}`, { disabled: true });
    const codes = await listBypassCodes(store.db, accountId, Date.now());
    expect(codes.map(({ issuedBy, status }) => [issuedBy, status])).toEqual([
      [null, "live"],
      ["Emil", "revoked"],
    ]);
    const approve = (body) =>
      verifier.staff.call("POST", `/sessions/${session.id}/manager-approval`, body);
    await expect(approve({ name: "Emil", password: PASSWORD })).rejects.toThrow("not-a-manager");
    expect((await approve(FIRST_RUN.manager)).state).toBe("approved");
    expect(await redeemPairingCode(store, code, undefined, Date.now())).toBeNull();
  });

  it("keep one manager, also when two remove each other at once", async () => {
    const { ownId } = await office("GET", "/staff");
    for (const change of [{ disabled: true }, { role: "auditor" }])
      await expect(office("PATCH", `/staff/${ownId}`, change)).rejects.toThrow("409 last-manager");

    const { id, client } = await hire("Fay", "manager");
    await Promise.allSettled([
      office("PATCH", `/staff/${id}`, { role: "cashier" }),
      client.call("PATCH", `/office/staff/${ownId}`, { disabled: true }),
    ]);
    expect(
      query(
        verifier.dataDir,
        "select 1 from staff where role = 'manager' and disabled_at_ms is null",
      ),
    ).toHaveLength(1);
    await changeStaff(store.db, ownId, { disabled: false }, "command-line", Date.now());
    manager = await signedIn(FIRST_RUN.manager.name, FIRST_RUN.manager.password);
  });
});

describe("staff reset-password", () => {
  it("lets someone in at once who was waiting after wrong passwords", async () => {
    const { id } = await hire("Gus");
    for (let tries = 0; tries < 5; tries++) await signedIn("Gus", "a guess").catch(() => null);
    await expect(signedIn("Gus")).rejects.toThrow("429");
    const file = join(verifier.dataDir, "password.txt");
    await writeFile(file, "\ufeffcrème brûlée \r\n", "utf16le");
    await grainpass("staff", "reset-password", "--name", "Gus", "--password-file", file);
    await signedIn("Gus", "crème brûlée ");
    expect(events(id).at(-1)).toEqual({ event: "password-reset", actor: "command-line" });
  });

  it("names what stands in its way, and enables only when told to", async () => {
    const { id } = await hire("Hal");
    await office("PATCH", `/staff/${id}`, { disabled: true });
    expect(await grainpass("staff", "list")).toContain("cashier  disabled  Hal");
    const reset = (...more) => grainpass("staff", "reset-password", "--name", ...more);
    await expect(reset("Nobody")).rejects.toThrow('Nobody is named "Nobody"');
    await expect(reset("Hal")).rejects.toThrow("--enable");
    await expect(reset("Hal", "--enable")).rejects.toThrow("GRAINPASS_PASSWORD");
    onTestFinished(() => void vi.unstubAllEnvs());
    vi.stubEnv("GRAINPASS_PASSWORD", "short");
    await expect(reset("Hal", "--enable")).rejects.toThrow("at least 10");
    vi.stubEnv("GRAINPASS_PASSWORD", "salt and yeast");
    await reset("Hal", "--enable");
    vi.unstubAllEnvs();
    await signedIn("Hal", "salt and yeast");
  });
});

describe("a till's key", () => {
  const works = async (key) =>
    (await new StaffClient(verifier.staffUrl, key).send("GET", "/receipt-key")).ok;

  it("is shown once, and works until it is revoked", async () => {
    const { key } = await office("POST", "/keys", { name: "Till 2" });
    const { keys } = await office("GET", "/keys");
    expect(JSON.stringify(keys)).not.toContain(key);
    expect(await works(key)).toBe(true);
    const { id } = keys.find(({ name }) => name === "Till 2");
    const till = new StaffClient(verifier.staffUrl, key);
    const { version } = await till.call("GET", "/lanes/polled");
    const poll = till.send("GET", `/lanes/polled?after=${version}`);
    await till.call("GET", "/lanes/polled");
    for (let times = 0; times < 2; times++) await office("DELETE", `/keys/${id}`);
    await verifier.staff.start({ kind: "enrol", account: "unseen", lane: "polled" });
    expect((await poll).status).toBe(401);
    expect(await works(key)).toBe(false);
    expect(events(id).map(({ event }) => event)).toEqual(["key-created", "key-revoked"]);
  });

  it("is revoked at the terminal by id, or by a name that only it has", async () => {
    const older = (await grainpass("key", "create", "--name", "twin")).trim();
    const newer = (await grainpass("key", "create", "--name", "twin")).trim();
    await expect(grainpass("key", "revoke", "twin")).rejects.toThrow("Several keys");
    await expect(grainpass("key", "revoke", "triplet")).rejects.toThrow("No key");
    const { keys } = JSON.parse(await grainpass("key", "list", "--json"));
    await grainpass("key", "revoke", keys[0].id);
    expect([await works(older), await works(newer)]).toEqual([true, false]);
    await grainpass("key", "revoke", "twin");
    expect(await works(older)).toBe(false);
    expect(await grainpass("key", "list")).toMatch(/revoked {2}twin/);
  });
});

describe("a further kiosk", () => {
  const codeFor = async (lane) => (await office("POST", "/pairing-codes", { lane })).code;
  const enter = (kiosk, code) => kiosk.call("POST", "/kiosk/pair-by-code", { code });
  const listed = async (lane) =>
    (await office("GET", "/kiosks")).kiosks.find((kiosk) => kiosk.lane === lane);
  const redeem = (code, atMs = Date.now()) => redeemPairingCode(store, code, undefined, atMs);

  it("pairs by a code, and sees only its lane, where a customer from another pays", async () => {
    const customer = await enrolledCustomer(verifier);
    const issued = await office("POST", "/pairing-codes", { lane: "2" });
    expect(issued.kioskUrl).toBeNull();
    expect(JSON.stringify(query(verifier.dataDir, "select * from pairing_codes"))).not.toContain(
      issued.code,
    );
    const kiosk = page();
    const spaced = issued.code.replace(/^\d{4}/, "$& ");
    expect(await enter(kiosk, spaced)).toMatchObject({ lane: "2", pairedByCode: true });

    const other = await new Customer(verifier).begin({ kind: "enrol" });
    await expect(kiosk.call("POST", `/kiosk/sessions/${other.id}/cancel`)).rejects.toThrow("404");
    const { id, state } = await customer.buy({}, { lane: "2" });
    expect(state).toBe("approved");
    expect((await kiosk.call("GET", "/kiosk")).session.id).toBe(id);
  });

  it("is the only one that its code pairs, even in a race", async () => {
    const code = await codeFor("race");
    const replies = await Promise.allSettled([enter(page(), code), enter(page(), code)]);
    expect(replies.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
  });

  it("is refused with a code that was replaced, is too old, or was guessed at too often", async () => {
    const [replaced, current] = [await codeFor("3"), await codeFor("3")];
    expect(await redeem(replaced)).toBeNull();
    expect(await redeem(current, Date.now() + PAIRING_CODE_MS)).toBeNull();

    const [first, second] = [await codeFor("3"), await codeFor("4")];
    for (let wrong = 1; wrong < MAX_WRONG_CODES; wrong++) await redeem("wrong");
    expect(await redeem(first)).not.toBeNull();
    await redeem("wrong");
    expect(await redeem(second)).toBeNull();
  });

  it("is cut off in mid-poll when revoked, and comes back by a code only", async () => {
    const { client: kiosk } = await hire("Ida");
    const { version } = await kiosk.call("POST", "/kiosk/pair", { lane: "5" });
    expect(await listed("5")).toMatchObject({ connected: false, pairedByCode: false });
    const before = await listed("5");
    verifier.advance(61_000);
    const poll = kiosk.send("GET", `/kiosk?after=${version}`);
    await vi.waitFor(
      async () => expect((await listed("5")).seenAtMs).toBeGreaterThan(before.seenAtMs),
      10_000,
    );
    expect((await listed("5")).connected).toBe(true);

    await office("DELETE", `/kiosks/${before.id}`);
    expect(await (await poll).json()).toMatchObject({ code: "kiosk-not-paired" });
    expect(await listed("5")).toBeUndefined();
    await expect(kiosk.call("GET", "/kiosk")).rejects.toThrow("401 kiosk-not-paired");
    await expect(kiosk.call("POST", "/kiosk/pair", { lane: "5" })).rejects.toThrow("kiosk-revoked");
    await enter(kiosk, await codeFor("5"));
    expect((await kiosk.call("GET", "/kiosk")).lane).toBe("5");
  });

  it("gets its cookie anew when it reconnects after a month, so that it never runs out", async () => {
    const kiosk = page();
    await enter(kiosk, await codeFor("old"));
    const cookies = async () => (await kiosk.send("GET", "/kiosk")).headers.getSetCookie();
    expect(await cookies()).toEqual([]);
    await change(verifier.dataDir, "update kiosks set created_at_ms = 0 where lane = 'old'");
    expect((await cookies())[0]).toMatch(/^grainpass-kiosk=.*Max-Age=34560000/);
  });

  it("waits after five wrong codes, even with the right one", async () => {
    const code = await codeFor("6");
    const wrong = String((Number(code) + 1) % 1e8).padStart(8, "0");
    await expect(enter(page(), "123")).rejects.toThrow("8 digits");
    for (let tries = 0; tries < 5; tries++) await enter(page(), wrong).catch(() => null);
    await expect(enter(page(), code)).rejects.toThrow("429 too-many-guesses");
    expect(await redeem(code)).not.toBeNull();
  });
});
