import sharp from "sharp";
import { beforeAll, expect, it } from "vitest";
import { readQrCodes } from "../../main/challenge/qr.ts";
import { SiteSignIn } from "../../main/contract/sign-in.ts";
import { SIGN_IN_WAIT_MS } from "../../main/sign-in/limits.ts";
import {
  bookmarkedLink,
  OFFICE_HOST,
  SITE_HOST,
  sendWindow,
  windowAt,
} from "../support/sign-in.ts";
import { StaffClient } from "../support/verifier.ts";
import { Customer, enrolledCustomer } from "./customer.ts";
import { SignInShop } from "./sign-in-shop.ts";

const shop = new SignInShop();
let ada: Customer;
beforeAll(async () => {
  ada = await enrolledCustomer(shop.verifier);
});

const site = (method: string, path: string, body?: object) =>
  shop.verifier.staff.call(method, `/site-sign-ins${path}`, body);

async function begin({ account, browser, sensor }: Customer) {
  const started = SiteSignIn.strict().parse(await site("POST", "", { account }));
  const link = await bookmarkedLink(shop.verifier, browser);
  const window = windowAt(SITE_HOST, started.code);
  return {
    ...started,
    link,
    shoot: (script = {}) => sendWindow(browser, link, { sensor, window, ...script }),
    read: (query = "") => site("GET", `/${started.id}${query}`),
  };
}

/** The office's path for a customer, and for each of their phones in the order of enrolment. */
function pathsOf({ account }: Customer): string[] {
  const phones = shop.rows(
    `select phones.id, account_id from phones join accounts on accounts.id = account_id
      where name = ? order by phones.created_at_ms`,
    account,
  );
  const path = `/office/customers/${phones[0].account_id}`;
  return [path, ...phones.map(({ id }) => `${path}/phones/${id}`)];
}

it("approves the customer's photo of the site, and tells the site nothing of the link", async () => {
  const other = await enrolledCustomer(shop.verifier);
  const { link, shoot, read, ...started } = await begin(ada);
  expect(await bookmarkedLink(shop.verifier, other.browser)).toBeNull();
  const woken = read("?after=1");
  const shown = await shoot();
  expect(shown).toMatchObject({ state: "approved", place: "site", name: ada.account });
  expect((await woken).version).toBeGreaterThan(1);
  const ended = await read();
  expect(ended).toMatchObject({ state: "approved", account: ada.account, host: SITE_HOST });
  expect(JSON.stringify([started, ended])).not.toContain(link.split("/").at(-1));
  expect(JSON.stringify(shown)).not.toContain(started.code);
  expect(shop.written("photo_sign_ins")).not.toContain(ada.account);
  expect(await site("POST", `/${started.id}/cancel`)).toEqual(ended);
});

it("draws the code as a picture that decodes", async () => {
  const { id, code } = await begin(ada);
  const reply = await shop.verifier.staff.send("GET", `/site-sign-ins/${id}/code.png`);
  expect(reply.headers.get("cache-control")).toContain("no-store");
  const picture = sharp(Buffer.from(await reply.arrayBuffer())).extractChannel(0);
  const { data, info } = await picture.raw().toBuffer({ resolveWithObject: true });
  expect(await readQrCodes({ ...info, data })).toMatchObject([{ text: code }]);
});

it("shows a sign-in to the key that started it alone, and no office's to any", async () => {
  const { key } = await shop.boss.call("POST", "/office/keys", { name: "another till" });
  const till = new StaffClient(shop.verifier.staffUrl, key);
  const { id, read } = await begin(ada);
  await (await shop.enrolled()).worker.begin();
  const [office] = shop.rows("select id from photo_sign_ins where staff_id is not null");
  for (const [method, path] of [
    ["GET", ""],
    ["GET", "/code.png"],
    ["POST", "/cancel"],
  ]) {
    await expect(till.call(method, `/site-sign-ins/${id}${path}`)).rejects.toThrow("404 unknown-");
    await expect(site(method, `/${office.id}${path}`)).rejects.toThrow("404 unknown-sign-in");
  }
  expect((await read()).state).toBe("waiting");
});

it("takes neither the office's host nor another customer's camera", async () => {
  const first = await begin(ada);
  await first.shoot({ window: windowAt(OFFICE_HOST, first.code) });
  expect(await first.read()).toMatchObject({ reason: "other-host", host: OFFICE_HOST });
  const { sensor } = await enrolledCustomer(shop.verifier);
  expect((await (await begin(ada)).shoot({ sensor })).reason).toBe("other-camera");
});

it("ends when the site cancels, a newer one begins, or the time is up", async () => {
  const cancelled = await begin(ada);
  expect((await site("POST", `/${cancelled.id}/cancel`)).reason).toBe("abandoned");
  const [replaced, slow] = [await begin(ada), await begin(ada)];
  expect((await replaced.read()).reason).toBe("replaced");
  shop.verifier.advance(SIGN_IN_WAIT_MS);
  for (const { shoot } of [cancelled, replaced, slow])
    await expect(shoot()).rejects.toThrow("409 wrong-state");
  expect(await slow.read()).toMatchObject({ state: "expired", code: null, remainingMs: 0 });
});

it("approves for no revoked phone, even one revoked during the analysis", async () => {
  const lost = await enrolledCustomer(shop.verifier);
  const kept = new Customer(shop.verifier, { account: lost.account });
  await kept.enrol();
  const [, lostPath, keptPath] = pathsOf(lost);
  const revoke = () => shop.boss.call("DELETE", lostPath);
  const raced = await shop.duringAnalysis((await begin(lost)).shoot, revoke, "compare");
  expect(raced.reason).toBe("withdrawn");
  await expect(bookmarkedLink(shop.verifier, lost.browser)).rejects.toThrow("403 unknown-phone");
  expect((await (await begin(kept)).shoot({ sensor: lost.sensor })).reason).toBe("other-camera");
  const last = await begin(kept);
  await shop.boss.call("DELETE", keptPath);
  expect((await last.read()).reason).toBe("withdrawn");
  await expect(begin(kept)).rejects.toThrow("404 unknown-account");
});

it("goes with a customer who is erased", async () => {
  const gone = await enrolledCustomer(shop.verifier);
  const { id, shoot, read } = await begin(gone);
  const erase = () => shop.boss.call("DELETE", pathsOf(gone)[0]);
  await expect(shop.duringAnalysis(shoot, erase, "compare")).rejects.toThrow("404 unknown-sign-in");
  await expect(read()).rejects.toThrow("404 unknown-sign-in");
  expect(shop.rows("select * from photo_sign_ins where id = ?", id)).toEqual([]);
});
