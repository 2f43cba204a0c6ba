import type { ClientRequest, OutgoingHttpHeaders } from "node:http";
import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { HINTS, MAX_PHOTO_BYTES } from "../../main/contract/hints.ts";
import { PhoneSession, type Session } from "../../main/contract/session.ts";
import { startTestVerifier, type TestVerifier } from "../support/verifier.ts";
import { Customer } from "./customer.ts";
import { type RawReply, rawRequest } from "./raw-request.ts";
import { ScriptedAnalyst } from "./scripted-analyst.ts";

let verifier: TestVerifier;
let ada: Customer;
beforeAll(async () => {
  verifier = await startTestVerifier({
    analyst: new ScriptedAnalyst(),
    pagesDir: `${import.meta.dirname}/pages`,
  });
});
beforeEach(() => {
  ada = new Customer(verifier);
});
afterAll(() => verifier.close());

const get = (url: string): Promise<RawReply> => rawRequest(url, { ca: verifier.certificate });

function post(
  url: string,
  headers: OutgoingHttpHeaders,
  send?: (request: ClientRequest) => void,
): Promise<RawReply> {
  return rawRequest(
    url,
    {
      ca: verifier.certificate,
      method: "POST",
      headers: { cookie: ada.browser.cookieHeader, ...headers },
    },
    send,
  );
}

describe("a phone link", () => {
  let session: Session;
  beforeEach(async () => {
    session = await verifier.staff.start({ kind: "enrol", account: ada.account });
  });

  it("serves the page under strict headers, and changes nothing", async () => {
    const { status, headers, body } = await get(session.phoneUrl);
    expect([status, body]).toEqual([200, expect.stringContaining("<title>phone")]);
    expect(headers).toMatchObject({
      "cache-control": "no-store",
      "referrer-policy": "same-origin",
      "x-content-type-options": "nosniff",
    });
    expect(headers["content-security-policy"]).toMatch(
      /^default-src 'self';.*frame-ancestors 'none'/,
    );
    expect(headers["set-cookie"]).toBeUndefined();
    expect(await verifier.staff.session(session.id)).toMatchObject({ version: 1, claimed: false });
  });

  it("belongs to the first browser, also after its end", async () => {
    const other = verifier.newBrowser();
    await other.claim((await verifier.staff.start({ kind: "enrol", account: "other" })).phoneUrl);
    await ada.browser.claim(session.phoneUrl);
    await expect(other.claim(session.phoneUrl)).rejects.toMatchObject({
      status: 409,
      code: "already-claimed",
    });
    for (const browser of [other, verifier.newBrowser()]) {
      for (const call of ["status", "confirm", "decline"] as const) {
        await expect(browser[call](session.phoneUrl)).rejects.toMatchObject({ code: "not-owner" });
      }
      await expect(browser.upload(session.phoneUrl, Buffer.alloc(4e6))).rejects.toMatchObject({
        code: "not-owner",
      });
    }
    await ada.browser.decline(session.phoneUrl);
    expect(await ada.browser.claim(session.phoneUrl)).toMatchObject({
      state: "cancelled",
      reason: "declined",
    });
  });

  it("goes to one of several browsers that claim it at once", async () => {
    const claims = await Promise.allSettled(
      [1, 2, 3].map(() => verifier.newBrowser().claim(session.phoneUrl)),
    );
    expect(claims.map(({ status }) => status).sort()).toEqual([
      "fulfilled",
      "rejected",
      "rejected",
    ]);
  });

  it("replaces a cookie that it did not issue, and tells the phone no more than the contract", async () => {
    const { headers, body } = await post(`${session.phoneUrl}/claim`, {
      cookie: "__Host-grainpass=chosen",
      "content-type": "application/json",
    });
    const [cookie, ...attributes] = headers["set-cookie"]?.[0].split("; ") ?? [];
    expect(cookie).not.toContain("chosen");
    expect(attributes).toEqual(
      expect.arrayContaining(["HttpOnly", "Secure", "Path=/", "Max-Age=34560000"]),
    );
    expect(PhoneSession.strict().parse(JSON.parse(body))).toMatchObject({
      claimed: true,
      shopName: "Grainpass",
    });
  });

  it("takes no photo before the customer confirms", async () => {
    await ada.browser.claim(session.phoneUrl);
    await expect(ada.browser.upload(session.phoneUrl, Buffer.from("{}"))).rejects.toMatchObject({
      status: 409,
      body: { state: "waiting" },
    });
  });

  it("leads to no challenge and no staff route", async () => {
    const paths = [
      `/api/v1/sessions/${session.id}`,
      "/cashier/",
      "/s/unknown",
      "/s/unknown/status",
      "/assets/missing.js",
    ];
    const urls = [
      `${session.phoneUrl}/challenge.png`,
      ...paths.map((path) => verifier.phoneUrl + path),
    ];
    for (const url of urls) expect((await get(url)).status, url).toBe(404);
  });
});

describe("an upload", () => {
  let session: Session;
  let url: string;
  beforeEach(async () => {
    session = await ada.begin({ kind: "enrol" });
    url = `${session.phoneUrl}/photos`;
  });

  it.each(["image/heic", "application/json", "text/plain", "nonsense", ""])(
    "is taken as Content-Type %j",
    async (type) => {
      const photo = await ada.photo(session);
      const { body } = await post(url, { "content-type": type }, (request) => request.end(photo));
      expect(JSON.parse(body)).toMatchObject({ photosAccepted: 1, hint: null });
    },
  );

  it("that is no photo costs neither a retake nor the challenge", async () => {
    const photo = await ada.photo(session);
    expect(await ada.browser.upload(session.phoneUrl, new Uint8Array())).toMatchObject({
      hint: HINTS.empty,
    });
    for (const unusable of ["not-an-image", "truncated", "tiny"] as const) {
      expect(await ada.shoot(session, { unusable })).toMatchObject({
        state: "capturing",
        hint: HINTS[unusable],
      });
    }
    await expect(ada.shoot(session, { unusable: "too-many-pixels" })).rejects.toMatchObject({
      status: 413,
      code: "too-many-pixels",
    });
    expect(await ada.browser.upload(session.phoneUrl, photo)).toMatchObject({
      photosAccepted: 1,
      hint: null,
    });
  });

  const tooLarge = Buffer.alloc(MAX_PHOTO_BYTES + 1);
  it.each<[string, OutgoingHttpHeaders, (request: ClientRequest) => void]>([
    [
      "before any of it is sent",
      { "content-length": tooLarge.length },
      (request) => request.flushHeaders(),
    ],
    ["sent whole", {}, (request) => request.end(tooLarge)],
    ["in a stream that never ends", {}, (request) => request.write(tooLarge)],
  ])("over 40 MB is refused %s", async (_how, headers, send) => {
    const { status, body } = await post(url, headers, send);
    const hint = HINTS["too-many-bytes"];
    expect(status).toBe(413);
    expect(JSON.parse(body)).toMatchObject({
      code: "too-many-bytes",
      message: hint,
      state: "capturing",
      hint,
    });
    expect((await ada.shoot(session)).photosAccepted).toBe(1);
  });

  it("over 40 MB can be sent to its end after the refusal", async () => {
    const sent = Promise.withResolvers<void>();
    const reply = post(url, {}, (request) => {
      request.on("error", sent.reject);
      request.on("socket", (socket) => socket.once("secureConnect", () => socket.pause()));
      request.end(tooLarge, () => sent.resolve(void request.socket?.resume()));
    });
    await sent.promise;
    expect((await reply).status).toBe(413);
  });

  it("is refused while three others hang, and taken once they are abandoned", async () => {
    const hanging: ClientRequest[] = [];
    const replies = [1, 2, 3, 4].map(() =>
      post(url, { "content-length": 1000 }, (request) => {
        hanging.push(request);
        request.write("part");
      }),
    );
    expect((await Promise.race(replies)).status).toBe(429);
    for (const request of hanging) request.destroy();
    await Promise.allSettled(replies);
    await expect
      .poll(async () => (await ada.shoot(session)).photosAccepted, { timeout: 20_000 })
      .toBe(1);
    expect(verifier.logLines.join("")).not.toContain("request-failed");
  });
});
