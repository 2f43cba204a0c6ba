import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from "vitest";
import type { Session } from "../../main/contract/session.ts";
import { WRONG_PASSWORDS_PER_SOURCE } from "../../main/http/limits.ts";
import { PASSWORD_POLICY } from "../../main/store/credentials.ts";
import { PIN_POLICY } from "../../main/store/pin-lock.ts";
import { auditRows } from "../store/audit-chain.ts";
import {
  change,
  FIRST_RUN,
  jam,
  query,
  removeFolder,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
  temporaryFolder,
} from "../support/verifier.ts";
import { Customer, enrolledCustomer, PIN } from "./customer.ts";
import { ScriptedAnalyst } from "./scripted-analyst.ts";

const analyst = new ScriptedAnalyst();
const LOCKED = { state: "rejected", reason: "account-locked", receipt: null };
const { manager } = FIRST_RUN;
let dataDir: string;
let verifier: TestVerifier;
/** The browser in which the manager set the shop up. */
let office: StaffClient;

beforeAll(async () => {
  dataDir = await temporaryFolder();
  verifier = await startTestVerifier({ analyst, dataDir });
  office = new StaffClient(verifier.staffUrl);
  await office.call("POST", "/first-run", FIRST_RUN);
});
afterAll(() => verifier.close().finally(() => removeFolder(dataDir)));

const buyBig = (customer: Customer): Promise<Session> => customer.buy({}, { amountMinor: 50_000 });
const eventsOf = (type: string): { actor: string; detail: string }[] =>
  auditRows(dataDir).filter(({ event }) => event === type);

describe("passwords", () => {
  it("make strangers wait after five guesses, but not the manager's own browser or a till", async () => {
    const signIn = (page: StaffClient, password: string): Promise<Response> =>
      page.send("POST", "/sign-in", { name: manager.name, password });
    const stranger = new StaffClient(verifier.staffUrl);
    const guesses = await Promise.all(Array.from({ length: 8 }, () => signIn(stranger, "guess")));
    expect(guesses.map(({ status }) => status).sort()).toEqual([
      401, 401, 401, 401, 401, 429, 429, 429,
    ]);
    const refused = await signIn(stranger, manager.password);
    expect(refused.status).toBe(429);
    expect(Number(refused.headers.get("retry-after"))).toBeGreaterThan(0);
    expect((await signIn(office, manager.password)).status).toBe(200);

    await change(dataDir, "update guesses set wrong = 1000, next_at_ms = null");
    expect((await signIn(stranger, "guess")).status).toBe(401);
    verifier.advance(PASSWORD_POLICY.longestWaitMs);
    expect((await signIn(stranger, manager.password)).status).toBe(200);
  });

  it("are limited across names too, so that hashes cannot pile up", async () => {
    const other = await startTestVerifier({ analyst });
    onTestFinished(other.close);
    // A damaged hash is refused without its cost.
    const names = Array.from({ length: WRONG_PASSWORDS_PER_SOURCE.failures + 5 }, (_, i) => `${i}`);
    await change(
      other.dataDir,
      `insert into staff (id, name, role, password_hash, created_at_ms)
        values ${names.map((name) => `('${name}', '${name}', 'cashier', 'damaged', 0)`).join()}`,
    );
    const page = new StaffClient(other.staffUrl);
    const replies = await Promise.all(
      names.map((name) => page.send("POST", "/sign-in", { name, password: "guess" })),
    );
    expect(replies.filter(({ status }) => status === 429)).toHaveLength(5);
  });
});

describe("an account's PIN", () => {
  let ada: Customer;
  beforeEach(async () => {
    ada = await enrolledCustomer(verifier);
  });

  /** Saves the time of so many slow hashes. */
  async function setWrongPins(wrong: number): Promise<void> {
    await change(
      dataDir,
      "insert into guesses select 'pin:' || id, ?, 0, null from accounts where name = ?",
      wrong,
      ada.account,
    );
  }

  async function guess(pin: string): Promise<Session> {
    return verifier.staff.pin((await buyBig(ada)).id, pin);
  }

  it("has five tries across sessions, even at once, and stays locked after a restart", async () => {
    const sessions = [await buyBig(ada), await buyBig(ada), await buyBig(ada), await buyBig(ada)];
    const [spare, ...guessed] = sessions;
    await Promise.allSettled(
      [...guessed, ...guessed, ...guessed].map(({ id }) => verifier.staff.pin(id, "0000")),
    );
    expect(eventsOf("pin-tried")).toHaveLength(5);
    expect(eventsOf("account-locked")).toHaveLength(1);
    expect(await verifier.staff.pin(spare.id, PIN)).toMatchObject(LOCKED);
    expect((await ada.browser.status(spare.phoneUrl)).reason).toBe("account-locked");

    await verifier.close();
    verifier = await startTestVerifier({ analyst, dataDir });
    ada.verifier = verifier;
    expect(await buyBig(ada)).toMatchObject(LOCKED);
    const intruder = new Customer(verifier, { account: ada.account });
    expect(await intruder.enrol({}, {})).toMatchObject(LOCKED);
    expect(await intruder.enrol({}, { pin: "9999" })).toMatchObject(LOCKED);
    expect((await ada.buy()).reason).toBe("camera-and-browser");
  });

  it("gets one try after each wait, which then doubles, until it is right", async () => {
    await setWrongPins(4);
    expect((await guess("0000")).reason).toBe("wrong-pin");
    verifier.advance(PIN_POLICY.firstWaitMs);
    expect((await guess("0000")).reason).toBe("wrong-pin");
    verifier.advance(PIN_POLICY.firstWaitMs);
    expect(await buyBig(ada)).toMatchObject(LOCKED);
    verifier.advance(PIN_POLICY.firstWaitMs);
    expect((await guess(PIN)).state).toBe("approved");
    expect((await guess("0000")).state).toBe("step-up");
  });

  it("is not compared unless the try is on disk, and a try counts even if its result is lost", async () => {
    await setWrongPins(4);
    const { id } = await buyBig(ada);
    for (const event of ["pin-tried", "pin-refused"]) {
      const unjam = await jam(dataDir, "audit_events", `new.event = '${event}'`);
      await expect(verifier.staff.pin(id, event === "pin-tried" ? PIN : "0000")).rejects.toThrow(
        "500",
      );
      await unjam();
    }
    expect(await verifier.staff.pin(id, PIN)).toMatchObject(LOCKED);
  });

  it("is unlocked by a manager only, and hashed at OWASP's cost", async () => {
    await setWrongPins(4);
    await guess("0000");
    const unlock = (password: string): Promise<unknown> =>
      verifier.staff.call("POST", "/accounts/unlock", {
        account: ada.account,
        manager: { ...manager, password },
      });
    await expect(unlock("guess")).rejects.toThrow("403 not-a-manager");
    expect(await buyBig(ada)).toMatchObject(LOCKED);
    expect(await unlock(manager.password)).toEqual({ wasLocked: true });
    expect(eventsOf("account-unlocked")).toMatchObject([
      { actor: expect.stringMatching(/^staff:/) },
    ]);
    expect((await guess(PIN)).state).toBe("approved");
    expect(query(dataDir, "select distinct substr(pin_hash, 1, 17) as cost from accounts")).toEqual(
      [{ cost: "scrypt$32768$8$3$" }],
    );

    await change(dataDir, "delete from guesses");
    await expect(unlock("guess")).rejects.toThrow("403");
    await change(dataDir, "update guesses set wrong = 4");
    await expect(unlock("guess")).rejects.toThrow("403");
    await expect(unlock(manager.password)).rejects.toThrow("429 too-many-guesses");
  });
});
