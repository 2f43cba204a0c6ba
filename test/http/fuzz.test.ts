import { Agent as HttpAgent, type OutgoingHttpHeaders } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import * as fc from "fast-check";
import type { FastifyRequest } from "fastify";
import { afterAll, beforeAll, expect, it } from "vitest";
import type { Session } from "../../main/contract/session.ts";
import { isFromElsewhere, isLoopbackHost } from "../../main/http/origin.ts";
import { startTestVerifier, type TestVerifier } from "../support/verifier.ts";
import { Customer } from "./customer.ts";
import { rawRequest } from "./raw-request.ts";
import { ScriptedAnalyst } from "./scripted-analyst.ts";

const OVER_HTTP = { seed: 1, numRuns: 100 };
const [http, https] = [new HttpAgent({ keepAlive: true }), new HttpsAgent({ keepAlive: true })];
let verifier: TestVerifier;
let ada: Customer;
let session: Session;
let kioskCookie: string;

beforeAll(async () => {
  verifier = await startTestVerifier({ analyst: new ScriptedAnalyst() });
  ada = new Customer(verifier);
  session = await ada.begin({ kind: "enrol" });
  const { headers } = await verifier.staff.send("POST", "/kiosk/pair", { lane: "1" });
  [kioskCookie] = headers.getSetCookie()[0].split(";");
});
afterAll(() => verifier.close());

const pieces = (...parts: string[]): fc.Arbitrary<string> =>
  fc
    .array(
      fc.oneof({ arbitrary: fc.constantFrom(...parts), weight: 4 }, fc.string({ maxLength: 3 })),
      { maxLength: 7 },
    )
    .map((all) => all.join(""));

/** Junk, or a real secret with junk in place of a part of it. */
function damaged(secret: string): fc.Arbitrary<string> {
  const junk = pieces("%", "%00", "%E0", '"', "=", ";", ".", "__proto__", "\xff", "s:", " ");
  const spliced = fc
    .tuple(fc.nat(secret.length - 1), junk)
    .map(([at, text]) => secret.slice(0, at) + text + secret.slice(at + 1));
  return fc.oneof(junk, spliced).filter((text) => !text.includes(secret));
}

/** Every error must be `{code, message}`. */
async function statusOf(
  origin: string,
  path: string,
  headers: OutgoingHttpHeaders,
): Promise<number> {
  const agent = origin.startsWith("https") ? https : http;
  const { status, body } = await rawRequest(origin, {
    path,
    headers,
    agent,
    ca: verifier.certificate,
  });
  if (status !== 200)
    expect(JSON.parse(body)).toMatchObject({
      code: expect.any(String),
      message: expect.any(String),
    });
  return status;
}

const urlSafe = (text: string): string => text.replace(/[^!-~]|[?#]/g, encodeURIComponent);

it("opens nothing to a damaged cookie, key or link", async () => {
  const { staffUrl, phoneUrl, key } = verifier;
  const link = new URL(session.phoneUrl).pathname;
  const owner = { cookie: ada.browser.cookieHeader };
  const doors: [string, (text: string) => Promise<number>][] = [
    [owner.cookie, (cookie) => statusOf(phoneUrl, `${link}/status`, { cookie })],
    [link.slice(3), (token) => statusOf(phoneUrl, `/s/${urlSafe(token)}/status`, owner)],
    [kioskCookie, (cookie) => statusOf(staffUrl, "/api/v1/kiosk", { cookie })],
    [key, (text) => statusOf(staffUrl, "/api/v1/lanes/1", { authorization: `Bearer ${text}` })],
  ];
  for (const [secret, knock] of doors) {
    expect(await knock(secret)).toBe(200);
    const refused = async (text: string): Promise<boolean> =>
      [400, 401, 403, 404, 429].includes(await knock(text));
    await fc.assert(fc.asyncProperty(damaged(secret), refused), OVER_HTTP);
  }
});

it("answers any query string, or calls it invalid", async () => {
  const queries = pieces(
    "after=",
    "window=",
    "serial=",
    "&",
    "own",
    "-1",
    "1e999",
    "NaN",
    "0x",
    "[]",
    "%",
    "%00",
    "__proto__=",
  );
  const paths = fc.constantFrom(
    "/api/v1/kiosk",
    `/api/v1/kiosk/sessions/${session.id}/challenge.png`,
  );
  const answered = async (path: string, query: string): Promise<boolean> =>
    [200, 400, 409].includes(
      await statusOf(verifier.staffUrl, `${path}?${urlSafe(query)}`, { cookie: kioskCookie }),
    );
  await fc.assert(fc.asyncProperty(paths, queries, answered), OVER_HTTP);
});

const hosts = pieces(
  "localhost",
  "127.0.0.1",
  "127.",
  "999",
  "[::1]",
  ".",
  ":",
  "8470",
  "@",
  "shop.example",
  "/",
  "\n",
);

it("takes only a Host that a browser would also read as loopback", async () => {
  let taken = 0;
  await fc.assert(
    fc.property(hosts, (host) => {
      if (!isLoopbackHost(host)) return;
      taken++;
      expect(new URL(`http://${host.replace(/:\d+$/, "")}`).hostname).toMatch(
        /^(localhost|\[::1\]|127(\.\d+){3})$/,
      );
    }),
    { seed: 1, numRuns: 5000 },
  );
  expect(taken).toBeGreaterThan(20);
});

it("takes no Origin but the listener's own", async () => {
  const host = "127.0.0.1:8470";
  const origins = fc
    .tuple(fc.constantFrom("http://", "https://", `http://${host}`, ""), hosts)
    .map((parts) => parts.join(""));
  const right = (origin: string): boolean =>
    isFromElsewhere({ protocol: "http", host, headers: { host, origin } } as FastifyRequest) ===
    (origin !== `http://${host}`);
  await fc.assert(fc.property(origins, right), { seed: 1, numRuns: 2000 });
});
