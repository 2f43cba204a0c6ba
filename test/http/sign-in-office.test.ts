import { beforeAll, describe, expect, it } from "vitest";
import { MAX_PHOTO_BYTES } from "../../main/contract/hints.ts";
import { COLLECT_MS, MAX_SIGN_IN_PHOTOS, SIGN_IN_WAIT_MS } from "../../main/sign-in/limits.ts";
import { openStore } from "../../main/store/open.ts";
import { issueTerminalCode, TERMINAL_CODE_MS } from "../../main/store/sign-in/recovery-codes.ts";
import {
  bookmarkedLink,
  OFFICE_HOST,
  type OfficeWorker,
  PASSWORD,
  SITE_HOST,
  sendWindow,
  setHosts,
  type Waiting,
  windowAt,
} from "../support/sign-in.ts";
import { StaffClient } from "../support/verifier.ts";
import { Customer, enrolledCustomer } from "./customer.ts";
import { rawRequest } from "./raw-request.ts";
import { type Colleague, SignInShop } from "./sign-in-shop.ts";

const shop = new SignInShop();
let kim: OfficeWorker;
beforeAll(async () => {
  kim = (await shop.enrolled()).worker;
});

const held = ({ pc }: Waiting, query = "") => pc.call("GET", `/sign-in/photo${query}`);
const finish = ({ pc }: Waiting) => pc.call("POST", "/sign-in/photo/finish");
const statusOf = async (pc: StaffClient) => (await pc.call("GET", "/sign-in")).status;
const expectShut = (waiting: Waiting) =>
  expect(finish(waiting)).rejects.toThrow("403 not-approved");
const confirmed = { password: PASSWORD };

/** A sign-in, and a second browser that holds a copy of its cookie for good. */
async function beginWithCopy(): Promise<[Waiting, Waiting]> {
  const [pc, copy] = [shop.newPc(), shop.newPc()];
  const reply = await pc.send("POST", "/sign-in", { name: kim.name, password: PASSWORD });
  const [cookie, ...others] = reply.headers.getSetCookie();
  expect([reply.status, others]).toEqual([202, []]);
  expect(cookie).toMatch(/^grainpass-waiting=.*HttpOnly.*SameSite=Strict/);
  copy.headers.cookie = cookie.split(";")[0];
  const { code } = (await reply.json()).signIn;
  const link = await bookmarkedLink(shop.verifier, kim.browser);
  return [pc, copy].map((client) => ({ pc: client, code, link })) as [Waiting, Waiting];
}

describe("a sign-in by photo", () => {
  it("opens nothing while it waits, then signs that browser in once", async () => {
    const [waiting, copy] = await beginWithCopy();
    const disguised = shop.newPc();
    disguised.headers.cookie = copy.pc.headers.cookie.replace("waiting", "staff");
    for (const pc of [waiting.pc, disguised]) {
      for (const path of ["/office/staff", "/office/sign-in", "/lanes/1"])
        await expect(pc.call("GET", path)).rejects.toThrow("401 unauthorised");
    }
    await expectShut(waiting);
    expect(await statusOf(waiting.pc)).toBe("photo-needed");

    expect(await kim.shoot(waiting)).toMatchObject({ state: "approved", reason: "photo" });
    expect(await held(waiting, "?after=1")).toMatchObject({ state: "approved", code: null });
    await expect(finish({ ...waiting, pc: shop.newPc() })).rejects.toThrow("401 no-sign-in");
    const both = await Promise.allSettled([finish(waiting), finish(copy)]);
    expect(both.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
    await expect(finish(copy)).rejects.toThrow("401 no-sign-in");
    await expect(kim.shoot(waiting)).rejects.toThrow("409 wrong-state");
    expect(await bookmarkedLink(shop.verifier, kim.browser)).toBeNull();
    await (await kim.signIn()).call("GET", "/office/staff");
  });

  it("keeps the link from the PC, the code from the phone, and both from the records", async () => {
    const pc = shop.newPc();
    const [toPc, send] = [[], pc.send.bind(pc)];
    pc.send = async (...request) => {
      const reply = await send(...request);
      toPc.push([...reply.headers], await reply.clone().text());
      return reply;
    };
    const waiting = await kim.begin(pc);
    const toPhone = [
      await kim.browser.send("GET", `${shop.verifier.phoneUrl}/sign-in/waiting`),
      await kim.browser.send("GET", `${waiting.link}/status`),
      await kim.shoot(waiting, { crashIn: "compare" }),
    ];
    await Promise.all([held(waiting), statusOf(pc)]);
    toPhone.push(await kim.shoot(waiting), await kim.shoot(waiting).catch(({ body }) => body));
    await finish(waiting);
    await pc.call("GET", "/office/sign-in");
    const { codes } = await pc.call("POST", "/office/sign-in/recovery-codes", confirmed);

    const [token, code] = [waiting.link.split("/").at(-1), waiting.code.split(" ").at(-1)];
    const [pcText, phoneText] = [JSON.stringify(toPc), JSON.stringify(toPhone)];
    expect([pcText.includes(code), pcText.includes(token)]).toEqual([true, false]);
    expect([phoneText.includes(code), phoneText.includes(token)]).toEqual([false, true]);
    const cookie = /grainpass-waiting=([^;]+)/.exec(pcText)[1];
    const written = shop.written("photo_sign_ins", "recovery_codes");
    const secrets = [
      token,
      code,
      cookie,
      PASSWORD,
      kim.sensor,
      codes[0],
      codes[0].replace(/-/g, ""),
    ];
    expect(secrets.filter((secret) => written.includes(secret))).toEqual([]);
  });

  it("gives the link to no other phone, and takes no wrong password", async () => {
    const { browser } = await enrolledCustomer(shop.verifier);
    const waiting = await kim.begin();
    expect(await bookmarkedLink(shop.verifier, browser)).toBeNull();
    const stranger = shop.verifier.newBrowser();
    await expect(bookmarkedLink(shop.verifier, stranger)).rejects.toThrow("403 unknown-phone");
    const guess = shop.newPc().call("POST", "/sign-in", { name: kim.name, password: "guess" });
    await expect(guess).rejects.toThrow("401 wrong-credentials");
    expect((await held(waiting)).state).toBe("waiting");
  });

  it.each([
    ["other-host", (code) => ({ window: windowAt("0ffice.shop.example", code) })],
    ["other-host", (code) => ({ window: windowAt(SITE_HOST, code) })],
    ["two-bars", () => ({ window: { bar: { host: null, reason: "two-bars" }, codes: [] } })],
    ["other-code", (code) => ({ window: windowAt(OFFICE_HOST, `${code}0`) })],
    ["other-camera", () => ({ sensor: "another" })],
  ])("is rejected as %s, for good: %#", async (reason, script) => {
    const warnings = () =>
      shop.rows("select 1 from audit_events where event = 'phishing-suspected'").length;
    const [waiting, before] = [await kim.begin(), warnings()];
    const shown = await kim.shoot(waiting, script(waiting.code));
    const hostSeen = reason === "other-host" ? script("").window.bar.host : null;
    expect(shown).toMatchObject({ state: "rejected", reason, hostSeen });
    expect(warnings() - before).toBe(reason === "other-camera" ? 0 : 1);
    await expect(kim.shoot(waiting)).rejects.toThrow("409 wrong-state");
    await expectShut(waiting);
  });

  it("asks for retakes, but not without end", async () => {
    const waiting = await kim.begin();
    const redirected = { window: { ...windowAt(OFFICE_HOST, ""), codes: [] } };
    for (const [hintCode, script, photosLeft] of [
      ["truncated", { unusable: "truncated" }, 4],
      ["no-code", redirected, 3],
      ["weak-camera", { weak: true }, 2],
      ["different-mode", { width: 4032 }, 1],
    ]) {
      const hint = expect.any(String);
      expect(await kim.shoot(waiting, script)).toMatchObject({ hintCode, hint, photosLeft });
    }
    expect((await kim.shoot(waiting, redirected)).reason).toBe("too-many-retakes");
    await expectShut(waiting);
  });

  it("is replaced by a newer one, whose link takes no photo of the older page", async () => {
    const first = await kim.begin();
    const woken = held(first, "?after=1");
    const second = await kim.begin();
    expect(await woken).toMatchObject({ state: "cancelled", reason: "replaced", code: null });
    await expect(kim.shoot(first)).rejects.toThrow("409 wrong-state");
    expect((await kim.shoot({ ...second, code: first.code })).reason).toBe("other-code");
  });

  it("must be photographed and collected in time", async () => {
    const slow = await kim.begin();
    const outlast = async () => shop.verifier.advance(SIGN_IN_WAIT_MS);
    expect((await shop.duringAnalysis(() => kim.shoot(slow), outlast)).state).toBe("expired");
    await expectShut(slow);
    const late = await kim.begin();
    await kim.shoot(late);
    shop.verifier.advance(COLLECT_MS);
    await expectShut(late);
    expect(await statusOf(late.pc)).toBe("signed-out");
  });

  it("ends when the phone declines or the PC cancels, even against an approval", async () => {
    const declined = await kim.begin();
    await kim.browser.send("POST", `${declined.link}/decline`);
    expect(await held(declined)).toMatchObject({ state: "cancelled", reason: "declined" });
    const raced = await kim.begin();
    const cancel = () => raced.pc.call("POST", "/sign-in/photo/cancel");
    expect((await shop.duringAnalysis(() => kim.shoot(raced), cancel)).reason).toBe("abandoned");
    const [approved, copy] = await beginWithCopy();
    await kim.shoot(approved);
    await approved.pc.call("POST", "/sign-in/photo/cancel");
    await expect(finish(copy)).rejects.toThrow("401 no-sign-in");
  });

  it("spends a photo on a worker's crash or a failed write, and approves for neither", async () => {
    const waiting = await kim.begin();
    for (const crashIn of ["decode", "examine", "compare"] as const)
      expect((await kim.shoot(waiting, { crashIn })).hintCode).toBe("analysis-failed");
    await shop.jammed("audit_events", () =>
      expect(kim.shoot(waiting)).rejects.toThrow("500 internal-error"),
    );
    await expectShut(waiting);
    expect((await kim.shoot(waiting)).reason).toBe("too-many-retakes");
  });

  it("limits uploads by size, and by number for each person", async () => {
    const { link } = await kim.begin();
    const ca = shop.verifier.certificate;
    const announce = (bytes: number, signal?: AbortSignal) =>
      rawRequest(
        `${link}/photos`,
        { method: "POST", ca, signal, headers: { "content-length": bytes } },
        (request) => request.write("x"),
      );
    const large = await announce(MAX_PHOTO_BYTES + 1);
    expect([large.status, JSON.parse(large.body)]).toMatchObject([
      413,
      { code: "too-many-bytes", photosLeft: MAX_SIGN_IN_PHOTOS },
    ]);
    const stop = new AbortController();
    const hanging = [1, 2, 3, 4].map(() => announce(1000, stop.signal));
    expect((await Promise.race(hanging)).body).toContain("photo-in-progress");
    await expect(kim.shoot(await kim.begin())).rejects.toThrow("429 photo-in-progress");
    stop.abort();
    await Promise.allSettled(hanging);
  });
});

describe.each([
  ["a new password", (id) => shop.boss.call("PUT", `/office/staff/${id}/password`, confirmed)],
  ["disabling", (id) => shop.boss.call("PATCH", `/office/staff/${id}`, { disabled: true })],
  ["removing the phone", (id) => shop.removePhone(id)],
])("%s voids a sign-in", (_name, withdraw) => {
  it.each(["while it waits", "during the analysis", "after the approval"])("%s", async (when) => {
    const { id, worker, office } = await shop.enrolled();
    const waiting = await worker.begin();
    const [shoot, change] = [() => worker.shoot(waiting), () => withdraw(id)];
    if (when === "while it waits") await expect(change().then(shoot)).rejects.toThrow("409 wrong-");
    else if (when === "during the analysis") await shop.duringAnalysis(shoot, change);
    else await shoot().then(change);
    expect((await held(waiting)).reason).toBe(when.startsWith("after") ? "photo" : "withdrawn");
    await expectShut(waiting);
    expect(await statusOf(office)).toBe("signed-out");
  });
});

describe("a recovery code", () => {
  let own: Colleague;
  let codes: string[];
  const issue = async () =>
    (await own.office.call("POST", "/office/sign-in/recovery-codes", confirmed)).codes;
  const enter = ({ pc }: Waiting, code: string) =>
    pc.call("POST", "/sign-in/photo/recovery-code", { code });
  const expectWrong = (waiting: Waiting, code: string) =>
    expect(enter(waiting, code)).rejects.toThrow("403 wrong-recovery-code");
  async function beginAtOwnPc(): Promise<Waiting> {
    await own.office.call("POST", "/sign-out");
    return own.worker.begin(own.office);
  }
  beforeAll(async () => {
    own = await shop.enrolled("auditor");
    codes = await issue();
  });

  it("works once, as people type it, and until new ones are issued", async () => {
    const code = codes.find((one) => /[01]/.test(one));
    const typed = ` ${code.toLowerCase().replace(/-/g, " – ").replace(/0/g, "O").replace(/1/g, "l")}\n`;
    expect((await enter(await beginAtOwnPc(), typed)).status).toBe("signed-in");
    expect((await own.office.call("GET", "/office/sign-in")).own.recoveryCodesLeft).toBe(9);
    const [unused, spare] = codes.filter((one) => one !== code);
    const again = await beginAtOwnPc();
    await expectWrong(again, code);
    await enter(again, spare);
    codes = await issue();
    await expectWrong(await beginAtOwnPc(), unused);
  });

  it("counts only in a browser that is theirs, and for them alone", async () => {
    const relayed = await own.worker.begin(await kim.signIn());
    expect((await held(relayed)).browserTrusted).toBe(false);
    await expectWrong(relayed, codes[0]);
    await expectWrong(await kim.begin(relayed.pc), codes[0]);
    const known = await own.worker.begin(await own.worker.signIn());
    expect((await enter(known, codes[0])).status).toBe("signed-in");
  });

  it("ends the sign-in after five wrong ones, and is not spent on an ended one", async () => {
    const waiting = await beginAtOwnPc();
    for (const wrong of ["-", "0000", "%", "ä", codes[0]]) await expectWrong(waiting, wrong);
    expect((await held(waiting)).reason).toBe("too-many-wrong-codes");
    await expect(enter(waiting, codes[1])).rejects.toThrow("403 not-approved");
    expect((await enter(await beginAtOwnPc(), codes[1])).status).toBe("signed-in");
  });

  it("from the terminal works in any browser, once and briefly, and earns no trust", async () => {
    const store = await openStore(shop.verifier.dataDir);
    const clockMs = shop.rows("select max(at_ms) as ms from audit_events")[0].ms;
    const draw = async (atMs: number) => (await issueTerminalCode(store, own.id, atMs)).code;
    try {
      const stale = await draw(clockMs - TERMINAL_CODE_MS);
      const waiting = await own.worker.begin();
      await expectWrong(waiting, stale);
      const fresh = await draw(clockMs);
      expect((await enter(waiting, fresh)).status).toBe("signed-in");
      const again = await own.worker.begin(waiting.pc);
      for (const code of [fresh, codes[2]]) await expectWrong(again, code);
    } finally {
      await store.db.destroy();
    }
  });

  it("goes with the phone", async () => {
    await own.worker.enrol(own.office);
    expect(shop.rows("select * from recovery_codes where staff_id = ?", own.id)).toEqual([]);
    expect((await held(await beginAtOwnPc())).browserTrusted).toBe(false);
  });
});

describe("a phone for signing in", () => {
  it("ends its owner's other sign-ins, and replaces the earlier phone", async () => {
    const { worker, office } = await shop.colleague();
    const phished = shop.newPc();
    await worker.enterPassword(phished);
    expect(await worker.enrol(office)).toMatchObject({ state: "enrolled", signInPhone: true });
    expect([await statusOf(office), await statusOf(phished)]).toEqual(["signed-in", "signed-out"]);
    await worker.enrol(office, { sensor: "new phone" });
    expect((await worker.shoot(await worker.begin())).reason).toBe("other-camera");
    expect((await worker.shoot(await worker.begin(), { sensor: "new phone" })).reason).toBe(
      "photo",
    );
  });

  it("has a link that no till, colleague or kiosk is given", async () => {
    const { office } = await shop.colleague();
    const request = { ...confirmed, lane: "private" };
    const { id, phoneUrl } = await office.call("POST", "/office/sign-in/enrolments", request);
    const token = phoneUrl.split("/s/")[1];
    const till = shop.verifier.staff;
    const kiosk = new StaffClient(till.url, shop.verifier.key);
    await kiosk.call("POST", "/kiosk/pair", { lane: "private" });
    const seen = [
      await till.session(id),
      (await till.call("GET", "/lanes/private")).session,
      await shop.boss.session(id),
      (await kiosk.call("GET", "/kiosk")).session,
      await till.cancel(id),
    ];
    expect(seen.map((session) => session.id)).toEqual(seen.map(() => id));
    expect(token.length).toBeGreaterThan(20);
    expect(JSON.stringify(seen)).not.toContain(token);
  });

  it("is not enrolled if the password was reset meanwhile", async () => {
    const { id, worker, office } = await shop.colleague();
    const session = await office.call("POST", "/office/sign-in/enrolments", {
      ...confirmed,
      lane: "reset",
    });
    await shop.boss.call("PUT", `/office/staff/${id}/password`, confirmed);
    await worker.browser.claim(session.phoneUrl);
    await worker.browser.confirm(session.phoneUrl);
    const { sensor, browser } = worker;
    const ending = await new Customer(shop.verifier, { sensor, browser }).finish(session);
    expect(ending.state).toBe("rejected");
    expect(shop.rows("select * from staff_phones where staff_id = ?", id)).toEqual([]);
  });

  it("cannot pay, is no customer's, and outlasts whatever a till enrols under its name", async () => {
    const { worker, office } = await shop.colleague();
    const counts = () =>
      ["accounts", "phones", "fingerprints", "browsers"].map(
        (table) => shop.rows(`select 1 from ${table}`).length,
      );
    const before = counts();
    const { account } = await worker.enrol(office);
    expect(counts()).toEqual(before);
    const found = await office.call("POST", "/office/customers/search", {});
    expect(JSON.stringify(found)).not.toContain(worker.name);
    for (const name of [account, worker.name]) {
      const { sensor, browser } = worker;
      const payer = new Customer(shop.verifier, { account: name, sensor, browser });
      await expect(payer.buy()).rejects.toThrow("404 unknown-account");
      const namesake = new Customer(shop.verifier, { account: name, sensor: "the cashier's" });
      expect((await namesake.enrol()).state).toBe("enrolled");
      const waiting = await worker.begin();
      expect(await bookmarkedLink(shop.verifier, namesake.browser)).toBeNull();
      expect((await worker.shoot(waiting, { sensor: namesake.sensor })).reason).toBe(
        "other-camera",
      );
    }
    await worker.signIn();
  });

  it("is changed only with the password, by its owner or a manager", async () => {
    const [{ id, worker, office }, auditor] = [
      await shop.enrolled(),
      await shop.colleague("auditor"),
    ];
    for (const [method, path, body] of [
      ["PATCH", "", { officeHosts: ["other.example"] }],
      ["POST", "/enrolments", { lane: "1" }],
      ["PUT", "/email", { email: "thief@other.example" }],
      ["POST", "/recovery-codes", {}],
      ["POST", `/staff/${id}/remove-phone`, {}],
    ]) {
      const guess = office.call(method, `/office/sign-in${path}`, { ...body, password: "guess" });
      await expect(guess).rejects.toThrow("403 wrong-password");
    }
    await expect(shop.removePhone(id, auditor.office)).rejects.toThrow("403 not-allowed");
    await expect(shop.removePhone(id, shop.verifier.staff)).rejects.toThrow("401 unauthorised");
    await shop.removePhone(id);
    expect((await worker.enterPassword(shop.newPc())).status).toBe("signed-in");
  });
});

describe("the settings", () => {
  it("lock nobody out by mistake", async () => {
    await expect(setHosts(shop.boss, { officeHosts: [] })).rejects.toThrow("409 hosts-in-use");
    await expect(setHosts(shop.boss, { required: true })).rejects.toThrow("409 own-phone-needed");
    const pasted = { officeHosts: [`https://${OFFICE_HOST.toUpperCase()}./office/`, OFFICE_HOST] };
    expect((await setHosts(shop.boss, pasted)).settings.officeHosts).toEqual([OFFICE_HOST]);
  });

  it("can keep out managers and auditors who have no phone, but no cashier", async () => {
    const [auditor, cashier] = [await shop.colleague("auditor"), await shop.colleague("cashier")];
    const office = await kim.signIn();
    await setHosts(office, { required: true });
    expect(await statusOf(auditor.office)).toBe("signed-out");
    const waiting = await auditor.worker.begin();
    expect(await held(waiting)).toMatchObject({ state: "waiting", phoneEnrolled: false });
    await expectShut(waiting);
    expect(await statusOf(cashier.office)).toBe("signed-in");
    expect((await cashier.worker.enterPassword(shop.newPc())).status).toBe("signed-in");
    await setHosts(office, { required: false });
  });
});

it("keeps a waiting sign-in over a restart", async () => {
  const [, { pc, code, link }] = await beginWithCopy();
  await shop.restart();
  const moved = await bookmarkedLink(shop.verifier, kim.browser);
  expect(new URL(moved).pathname).toBe(new URL(link).pathname);
  await sendWindow(kim.browser, moved, { sensor: kim.sensor, window: windowAt(OFFICE_HOST, code) });
  const reloaded = shop.newPc();
  reloaded.headers.cookie = pc.headers.cookie;
  expect((await finish({ pc: reloaded, code, link })).status).toBe("signed-in");
});
