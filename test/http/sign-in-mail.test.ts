import { once } from "node:events";
import { createServer } from "node:net";
import { text } from "node:stream/consumers";
import { getCACertificates, setDefaultCACertificates } from "node:tls";
import { SMTPServer, type SMTPServerOptions } from "smtp-server";
import { beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { readSelfSigned } from "../../main/network/self-signed.ts";
import * as limits from "../../main/sign-in/limits.ts";
import { replaceExports } from "../support/replace.ts";
import {
  OFFICE_HOST,
  PASSWORD,
  sendWindow,
  setHosts,
  type Waiting,
  windowAt,
} from "../support/sign-in.ts";
import { enrolledCustomer } from "./customer.ts";
import { SignInShop } from "./sign-in-shop.ts";

const shop = new SignInShop();
const [ADDRESS, MAIL_PASSWORD] = ["kim@mail.example", "pöst horn 7"];
const ACCOUNT = { host: "127.0.0.1", security: "none", user: "shop", from: "till@shop.example" };
let identity: { cert: string; key: string };
beforeAll(async () => {
  ({ identity } = await readSelfSigned(shop.verifier.dataDir));
});

const setMail = (mail: object) => setHosts(shop.boss, { mail: { ...ACCOUNT, ...mail } });
const sendTest = () => shop.boss.call("POST", "/office/sign-in/test-mail", { to: ADDRESS });

/** A real SMTP server on loopback, which the shop then uses. */
async function mailServer(options: SMTPServerOptions = {}, mail: object = {}) {
  const [inbox, passwords] = [[], []];
  const server = new SMTPServer({
    ...identity,
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 1,
    onAuth({ username, password }, _session, done) {
      passwords.push(password);
      done(password === MAIL_PASSWORD ? null : new Error("No"), { user: username });
    },
    async onData(stream, { envelope, secure }, done) {
      const [head, ...body] = (await text(stream)).split("\r\n\r\n");
      const to = envelope.rcptTo.map(({ address }) => address);
      inbox.push({ to, secure, head, body: body.join("\n").replaceAll("=\r\n", "") });
      done();
    },
    ...options,
  }).on("error", () => undefined);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close());
  const { port } = server.server.address();
  await setMail({ port, password: MAIL_PASSWORD, ...mail });
  return { inbox, passwords, port };
}

/** It takes connections, and never greets. */
async function silentServer() {
  const server = createServer((socket) => socket.on("error", () => undefined).resume());
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  await setMail({ port: server.address().port });
  return server;
}

async function withAddress() {
  const { worker, office } = await shop.enrolled();
  await office.call("PUT", "/office/sign-in/email", { password: PASSWORD, email: ADDRESS });
  return worker;
}

const mailOutcome = async ({ pc }: Waiting) =>
  (await pc.call("GET", "/sign-in/photo?after=1")).mail;

it("sends a link that works in any browser, and a shop's odd name as text", async () => {
  const { inbox } = await mailServer();
  await shop.boss.call("PATCH", "/office/settings/shop", { name: '<b>Bäcker</b>, Bcc: "x@y.z"' });
  const worker = await withAddress();
  const waiting = await worker.begin();
  expect(await mailOutcome(waiting)).toBe("sent");
  const [{ to, head, body }] = inbox;
  expect(to).toEqual([ADDRESS]);
  expect(head).toMatch(/^Content-Type: text\/plain/m);
  expect(head).not.toMatch(/^Bcc/im);
  expect(body).toContain('<b>B=C3=A4cker</b>, Bcc: "x@y.z"');
  expect(body).not.toContain(waiting.code);
  const [link] = /https:\S+/.exec(body);
  const script = { sensor: worker.sensor, window: windowAt(OFFICE_HOST, waiting.code) };
  expect((await sendWindow(shop.verifier.newBrowser(), link, script)).state).toBe("approved");
});

it("mails a customer unless the site says not to, and stops at a flood", async () => {
  const { inbox } = await mailServer();
  const { account } = await enrolledCustomer(shop.verifier);
  const { staff } = shop.verifier;
  const start = (mail?: boolean) => staff.call("POST", "/site-sign-ins", { account, mail });
  expect((await start()).mail).toBe("none");
  const [{ id }] = shop.rows("select id from accounts where name = ?", account);
  await shop.boss.call("PUT", `/office/customers/${id}`, { email: ADDRESS });
  expect((await start(false)).mail).toBe("none");
  const states = [];
  while (states.length <= limits.MAX_MAILS) states.push((await start()).mail);
  expect(states).toEqual([...Array(limits.MAX_MAILS).fill("sending"), "withheld"]);
  await expect.poll(() => inbox.length, { timeout: 30_000 }).toBe(limits.MAX_MAILS);
  shop.verifier.advance(limits.MAIL_WINDOW_MS);
  expect((await start()).mail).toBe("sending");
});

it("sends nothing, not even the password, without STARTTLS or to an untrusted certificate", async () => {
  for (const [options, security] of [
    [{ disabledCommands: ["STARTTLS"] }, "starttls"],
    [{}, "starttls"],
    [{ secure: true }, "tls"],
  ]) {
    const { inbox, passwords } = await mailServer(options, { security });
    await expect(sendTest()).rejects.toThrow("502 mail-failed: No secure connection");
    expect([inbox, passwords]).toEqual([[], []]);
  }
  await expect(setMail({ host: "mail.example", port: 25 })).rejects.toThrow("400 invalid-request");
});

it("sends over TLS of either kind to a trusted certificate", async () => {
  const trusted = getCACertificates();
  setDefaultCACertificates([identity.cert]);
  onTestFinished(() => setDefaultCACertificates(trusted));
  for (const security of ["starttls", "tls"]) {
    const { inbox } = await mailServer({ secure: security === "tls" }, { security });
    await sendTest();
    expect(inbox).toMatchObject([{ secure: true, to: [ADDRESS] }]);
  }
});

it("keeps the password sealed, and for the server that it was given for", async () => {
  const first = await mailServer();
  const overview = await setMail({ port: first.port, from: "office@shop.example" });
  await sendTest();
  const stored = JSON.stringify(overview) + shop.written("settings");
  for (const encoding of ["utf8", "base64"] as const)
    expect(stored).not.toContain(Buffer.from(MAIL_PASSWORD).toString(encoding));
  await setMail({ host: "localhost", port: first.port });
  await expect(sendTest()).rejects.toThrow("502 mail-failed: The mail server refused the user");
  expect(first.passwords.filter(Boolean)).toEqual([MAIL_PASSWORD]);
});

it("leaves the bookmark working when the server refuses, and logs no address", async () => {
  await mailServer({ onRcptTo: ({ address }, _session, done) => done(new Error(`No ${address}`)) });
  const worker = await withAddress();
  const waiting = await worker.begin();
  expect(await mailOutcome(waiting)).toBe("failed");
  expect((await worker.shoot(waiting)).state).toBe("approved");
  expect(shop.written()).toContain("refused the sender or the recipient");
  expect(shop.written()).not.toContain(ADDRESS);
});

describe("past the time for an exchange", () => {
  replaceExports(limits, { MAIL_MS: 30 });

  it("gives a silent server up", async () => {
    await silentServer();
    await expect(sendTest()).rejects.toThrow("502 mail-failed: The mail server did not answer");
  });
});

it("lets a silent server hold up neither the bookmark nor the verifier's stop", async () => {
  const connected = once(await silentServer(), "connection");
  const worker = await withAddress();
  const waiting = await worker.begin();
  await connected;
  expect((await worker.shoot(waiting)).state).toBe("approved");
  const { logLines } = shop.verifier;
  await shop.restart();
  expect(logLines.join()).toContain("The terminal stopped before the e-mail was sent.");
});
