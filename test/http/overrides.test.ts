import { setTimeout as sleep } from "node:timers/promises";
import * as fc from "fast-check";
import { decodeJwt } from "jose";
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from "vitest";
import {
  type BypassCodeList,
  type IssuedBypassCode,
  StatedReason,
} from "../../main/contract/override.ts";
import { isFinal, type Session } from "../../main/contract/session.ts";
import { type AuditRow, auditRows, firstBrokenSeq } from "../store/audit-chain.ts";
import {
  change,
  FIRST_RUN,
  jam,
  query,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
} from "../support/verifier.ts";
import { Customer, enrolledCustomer, PIN } from "./customer.ts";
import { ScriptedAnalyst } from "./scripted-analyst.ts";

const MINUTE_MS = 60_000;
const analyst = new ScriptedAnalyst();
let verifier: TestVerifier;
let staff: StaffClient;
let office: StaffClient;
let ada: Customer;

beforeAll(async () => {
  verifier = await startTestVerifier({ analyst });
  staff = verifier.staff;
  office = new StaffClient(verifier.staffUrl);
  await office.call("POST", "/first-run", FIRST_RUN);
});
afterAll(async () => {
  const rows = auditRows(verifier.dataDir);
  await verifier.close();
  expect(firstBrokenSeq(rows)).toBeNull();
});

async function newAda(): Promise<void> {
  ada = await enrolledCustomer(verifier);
}

const idOf = (table: string, name: string): string =>
  query<{ id: string }>(verifier.dataDir, `select id from ${table} where name = ?`, name)[0].id;
const codesPath = (account = ada.account): string =>
  `/office/customers/${idOf("accounts", account)}/bypass-codes`;
const start = (terms: object = {}): Promise<Session> =>
  staff.start({ kind: "verify", account: ada.account, amountMinor: 1250, ...terms });
const override = ({ id }: Session, more: object = {}): Promise<Session> =>
  staff.call("POST", `/sessions/${id}/override`, {
    ...FIRST_RUN.manager,
    reason: "Flat battery",
    ...more,
  });
const bypass = ({ id }: Session, code: string): Promise<Session> =>
  staff.call("POST", `/sessions/${id}/bypass`, { code });
const issue = (terms: object = {}, account?: string): Promise<IssuedBypassCode> =>
  office.call("POST", codesPath(account), {
    reason: "Phone in repair",
    validMinutes: 60,
    ...terms,
  });
const listed = (): Promise<BypassCodeList> => office.call("GET", codesPath());
const another = (code: string): string => `${(Number(code[0]) + 1) % 10}${code.slice(1)}`;

function logged(column: "session_id" | "account_id", id: string, events = "%"): object[] {
  const sql = `select * from audit_events where ${column} = ? and event like ? order by seq`;
  return query<AuditRow>(verifier.dataDir, sql, id, events).map(({ event, actor, detail }) => ({
    event,
    actor,
    ...JSON.parse(detail),
  }));
}

/** Sends a purchase's last photo, and holds it in analysis until `release`. */
async function holdLastPhoto(session: Session) {
  await ada.shoot(session);
  const { version } = await staff.session(session.id);
  const { promise, resolve: release } = Promise.withResolvers<void>();
  analyst.gate = promise;
  const reply = ada.shoot(session);
  expect(await staff.call("GET", `/sessions/${session.id}?after=${version}`)).toMatchObject({
    analysing: true,
  });
  return { reply, release };
}

describe("a manager's override", () => {
  beforeAll(newAda);

  it("approves a purchase that no phone has opened, and logs who, why and through which till", async () => {
    const { id, receipt, checks } = await override(await start({ reference: "sale 9" }));
    expect(decodeJwt(receipt)).toMatchObject({ reason: "manager-override", reference: "sale 9" });
    expect(checks.every(({ outcome }) => outcome === "unavailable")).toBe(true);
    expect(logged("session_id", id, "manager-%")).toEqual([
      {
        event: "manager-override",
        actor: `staff:${idOf("staff", "Mara")}`,
        note: "Flat battery",
        askedBy: `key:${idOf("api_keys", "test till")}`,
      },
    ]);
  });

  it("teaches nothing, although the camera had matched", async () => {
    const elsewhere = new Customer(verifier, { account: ada.account, sensor: ada.sensor });
    const { refinements } = analyst;
    expect((await override(await elsewhere.buy())).state).toBe("approved");
    expect((await elsewhere.buy()).reason).toBe("new-browser");
    expect(analyst.refinements).toBe(refinements);
  });

  it("leaves a photo in analysis without effect", async () => {
    const session = await ada.begin();
    const { reply, release } = await holdLastPhoto(session);
    const approved = await override(session);
    const [rows, { refinements }] = [logged("session_id", session.id), analyst];
    release();
    expect((await reply).state).toBe("approved");
    expect(await staff.session(session.id)).toEqual(approved);
    expect([logged("session_id", session.id), analyst.refinements]).toEqual([rows, refinements]);
  });

  it("never approves an enrolment or an ended session", async () => {
    const rejected = await ada.buy({ sensor: "a thief's" });
    const enrolment = await start({ kind: "enrol" });
    const late = await start();
    for (const session of [rejected, enrolment])
      await expect(override(session)).rejects.toThrow("409 wrong-state");
    verifier.advance(late.allowedMs);
    await expect(override(late)).rejects.toThrow("409 wrong-state");
  });

  it("needs a manager's password, and a reason that names nobody", async () => {
    const session = await start();
    await expect(override(session, { password: "a guess" })).rejects.toThrow("403 not-a-manager");
    const named = `It is ${ada.account.toUpperCase()}'s`;
    for (const reason of [undefined, " ", "x".repeat(201), "Card 4111 1111 1111 1111", named])
      await expect(override(session, { reason })).rejects.toThrow("400 invalid-request: reason");
    expect((await staff.session(session.id)).state).toBe("waiting");
  });

  it("is told from the approval of weak evidence, which logs a reason if it is given one", async () => {
    const { id } = await ada.buy({ weak: true });
    const body = { ...FIRST_RUN.manager, reason: "Saw her passport" };
    await staff.call("POST", `/sessions/${id}/manager-approval`, body);
    expect(logged("session_id", id, "manager-%")).toMatchObject([
      { event: "manager-approved", note: "Saw her passport" },
    ]);
  });
});

describe("a reason", () => {
  it("may hold dates, times and amounts", () => {
    for (const reason of ["Lost on 2026-12-19 14:30", "Bis 24.12.2026, 1.250,00 €", "Till 12"])
      expect(StatedReason.parse(reason)).toBe(reason);
  });

  it("holds no card's number, however it is grouped", async () => {
    const number = fc.stringMatching(/^\d{8,19}$/);
    const gap = fc.constantFrom("", " ", "-", " – ", ".", "\u00a0", "\u200b");
    await fc.assert(
      fc.property(number, gap, fc.constantFrom("0", "０", "٠"), (digits, between, zero) => {
        const text = digits
          .replace(/\d{4}/g, `$&${between}`)
          .replace(/\d/g, (digit) => String.fromCharCode(zero.charCodeAt(0) + Number(digit)));
        expect(StatedReason.safeParse(`Card ${text} seen`).success).toBe(false);
      }),
      { seed: 4111, numRuns: 300 },
    );
  });
});

describe("a bypass code", () => {
  beforeEach(newAda);

  it("approves one purchase, is logged from issue to refusal, and is stored nowhere", async () => {
    const { code, id: codeId } = await issue();
    const { receipt } = await bypass(await start(), code.replace(/\d{3}/g, "$& "));
    expect(decodeJwt(receipt).reason).toBe("bypass-code");
    await expect(bypass(await start(), code)).rejects.toThrow("403 code-used-up");
    const list = await listed();
    expect(list.codes).toMatchObject([{ status: "used-up", issuedBy: "Mara", usesLeft: 0 }]);
    const rows = logged("account_id", idOf("accounts", ada.account), "bypass-%");
    expect(rows).toMatchObject([
      { event: "bypass-code-issued", codeId, note: "Phone in repair", uses: 1 },
      { event: "bypass-code-tried", inARow: 1 },
      { event: "bypass-code-used", codeId, note: "Phone in repair" },
      { event: "bypass-code-tried", inARow: 1 },
      { event: "bypass-code-refused", codeId, cause: "used-up" },
    ]);
    const stored = query(verifier.dataDir, "select * from bypass_codes");
    expect(JSON.stringify([list, rows, stored, verifier.logLines])).not.toContain(code);
  });

  it("has no more uses than it was given, even on many lanes at once", async () => {
    const { code } = await issue({ uses: 2 });
    const sessions = await Promise.all(["1", "2", "3", "4"].map((lane) => start({ lane })));
    const results = await Promise.allSettled(sessions.map((session) => bypass(session, code)));
    expect(results.filter(({ status }) => status === "fulfilled")).toHaveLength(2);
  });

  it("is not spent by an approval that cannot be written", async () => {
    const { code } = await issue();
    const session = await start();
    onTestFinished(await jam(verifier.dataDir, "audit_events", "new.event = 'state-changed'"));
    await expect(bypass(session, code)).rejects.toThrow("500 internal-error");
    expect((await staff.session(session.id)).state).toBe("waiting");
    expect((await listed()).codes).toMatchObject([{ usesLeft: 1 }]);
  });

  it("holds only for its account, its amount and a purchase", async () => {
    const { code } = await issue({ maxAmountMinor: 1250 });
    const { account } = await enrolledCustomer(verifier);
    await expect(bypass(await start({ account }), code)).rejects.toThrow("403 wrong-code");
    for (const terms of [{ amountMinor: 1251 }, { amountMinor: 1, currency: "KWD" }])
      await expect(bypass(await start(terms), code)).rejects.toThrow("403 amount-not-covered");
    await expect(bypass(await start({ kind: "enrol" }), code)).rejects.toThrow("409 wrong-state");
    expect((await bypass(await start(), code)).state).toBe("approved");
  });

  it("ends when it expires, is revoked or its account goes", async () => {
    const [short, revoked] = [await issue({ validMinutes: 1 }), await issue()];
    const session = await start();
    await office.call("DELETE", `${codesPath()}/${revoked.id}`);
    await expect(office.call("DELETE", `${codesPath()}/${revoked.id}`)).rejects.toThrow("409");
    await expect(bypass(session, revoked.code)).rejects.toThrow("403 code-revoked");
    verifier.advance(MINUTE_MS);
    await expect(bypass(session, short.code)).rejects.toThrow("403 code-expired");
    const accountId = idOf("accounts", ada.account);
    expect(logged("account_id", accountId, "%-revoked")).toMatchObject([{ codeId: revoked.id }]);
    await change(verifier.dataDir, "delete from accounts where id = ?", accountId);
    const left = "select id from bypass_codes where account_id = ?";
    expect(query(verifier.dataDir, left, accountId)).toEqual([]);
  });

  it("allows five guesses, even at once, until time or a new code ends the wait", async () => {
    const { code } = await issue();
    const session = await start();
    await expect(bypass(session, "12345")).rejects.toThrow("400 invalid-request");
    const guesses = Array.from({ length: 8 }, () => bypass(session, another(code)).catch(String));
    const compared = (await Promise.all(guesses)).filter((error) => /403 wrong-code/.test(error));
    expect(compared).toHaveLength(5);
    await expect(bypass(session, code)).rejects.toThrow("429 too-many-wrong-codes");
    expect((await listed()).lockedUntilMs).not.toBeNull();
    verifier.advance(15 * MINUTE_MS);
    const next = await start();
    await expect(bypass(next, another(code))).rejects.toThrow("403 wrong-code");
    await expect(bypass(next, code)).rejects.toThrow("429 too-many-wrong-codes");
    expect((await bypass(next, (await issue()).code)).state).toBe("approved");
  });

  it("works while the PIN is locked, and leaves it locked", async () => {
    const locking = await ada.buy({}, { amountMinor: 50_000 });
    for (let tries = 0; tries < 5; tries++) await staff.pin(locking.id, "0000");
    expect((await bypass(await start(), (await issue()).code)).state).toBe("approved");
    expect((await ada.buy({}, { amountMinor: 50_000 })).reason).toBe("account-locked");
  });

  it("lets an account without a phone pay for as long as it lasts, and by no camera", async () => {
    const account = "imported";
    const add = "insert into accounts (id, name, created_at_ms) values ('i', ?, 0)";
    await change(verifier.dataDir, add, account);
    await expect(start({ account })).rejects.toThrow("404 unknown-account");
    const { code } = await issue({}, account);
    expect((await ada.buy({}, { account })).state).toBe("rejected");
    expect((await bypass(await start({ account }), code)).state).toBe("approved");
    await expect(start({ account })).rejects.toThrow("404 unknown-account");
  });

  it("is issued only within the limits", async () => {
    for (const terms of [
      { reason: "" },
      { reason: `For ${ada.account}` },
      { validMinutes: 7 * 24 * 60 + 1 },
      { uses: 21 },
      { maxAmountMinor: 0 },
    ])
      await expect(issue(terms)).rejects.toThrow(`400 invalid-request: ${Object.keys(terms)}`);
    for (let issued = 0; issued < 5; issued++) await issue();
    await expect(issue()).rejects.toThrow("409 too-many-codes");
  });
});

describe("a cancel that races with an approval", () => {
  beforeAll(newAda);

  type Approve = () => Promise<{ state: string }>;
  const BRINKS: Record<string, () => Promise<[Session, Approve]>> = {
    async photo() {
      const session = await ada.begin();
      const { reply, release } = await holdLastPhoto(session);
      return [session, () => Promise.resolve(release()).then(() => reply)];
    },
    async PIN() {
      const session = await ada.buy({}, { amountMinor: 50_000 });
      return [session, () => staff.pin(session.id, PIN)];
    },
    async override() {
      const session = await start();
      return [session, () => override(session)];
    },
    async code() {
      const [session, { code }] = [await start(), await issue({ validMinutes: 1 })];
      return [session, () => bypass(session, code).finally(() => verifier.advance(MINUTE_MS))];
    },
  };

  it.each(Object.keys(BRINKS))("by %s has one winner, of which all are told", async (way) => {
    const winners: string[] = [];
    // The head start moves towards the loser, so that most rounds are close on any machine.
    let approvalLeadMs = 0;
    for (let round = 0; round < 12 || new Set(winners).size < 2; round++) {
      expect(round).toBeLessThan(60);
      const [session, approve] = await BRINKS[way]();
      const pause = (ms: number): Promise<unknown> => (ms > 0 ? sleep(ms) : Promise.resolve());
      const [cancel, approval] = await Promise.all([
        pause(approvalLeadMs).then(() => staff.cancel(session.id)),
        pause(-approvalLeadMs).then(() => approve().then(({ state }) => state, String)),
      ]);
      const approved = cancel.state === "approved";
      expect(approval).toMatch(approved ? /^approved$/ : /^cancelled$|409 wrong-state/);
      expect(await staff.session(session.id)).toEqual(cancel);
      expect(cancel.receipt !== null).toBe(approved);
      const states = logged("session_id", session.id, "state-changed").map((row) => row.state);
      expect(states.filter(isFinal)).toEqual([cancel.state]);
      if (way === "code") expect((await listed()).codes[0].usesLeft).toBe(approved ? 0 : 1);
      winners.push(cancel.state);
      approvalLeadMs += (approved ? -1 : 1) * (new Set(winners).size < 2 ? 2 * (round + 1) : 1);
    }
    expect(new Set(winners)).toEqual(new Set(["approved", "cancelled"]));
  });
});
