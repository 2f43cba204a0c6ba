import { spawn } from "node:child_process";
import { generateKeyPairSync, randomUUID } from "node:crypto";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { once } from "node:events";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { Validator } from "@seriousme/openapi-schema-validator";
import { Ajv2020 } from "ajv/dist/2020.js";
import { decodeJwt } from "jose";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import type { Session } from "../../main/contract/session.ts";
import type { LaneState } from "../../main/contract/terminal.ts";
import { IDEMPOTENCY_MS } from "../../main/store/idempotency-keys.ts";
import { setHosts } from "../support/sign-in.ts";
import {
  change,
  FIRST_RUN,
  jam,
  ON_POSTGRES,
  query,
  removeFolder,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
  temporaryFolder,
} from "../support/verifier.ts";
import { type Customer, enrolledCustomer, PIN } from "./customer.ts";
import { ScriptedAnalyst } from "./scripted-analyst.ts";

const EXAMPLE = join(import.meta.dirname, "../../docs/examples/till.mjs");
const served: string[] = [];
let dataDir: string;
let verifier: TestVerifier;
let ada: Customer;

function listRoutes({ fastify }): void {
  if (fastify.initialConfig.https) return;
  fastify.addHook("onRoute", ({ method, url }) => {
    served.push(...[method].flat().map((one) => `${one} ${url.replace(/:(\w+)/g, "{$1}")}`));
  });
}

beforeAll(async () => {
  dataDir = await temporaryFolder();
  subscribe("fastify.initialization", listRoutes);
  verifier = await startTestVerifier({ dataDir, analyst: new ScriptedAnalyst() });
  unsubscribe("fastify.initialization", listRoutes);
  await new StaffClient(verifier.staffUrl).call("POST", "/first-run", FIRST_RUN);
  ada = await enrolledCustomer(verifier);
});
afterAll(() => verifier.close().finally(() => removeFolder(dataDir)));

function keyed(key: string, apiKey = verifier.key): StaffClient {
  const till = new StaffClient(verifier.staffUrl, apiKey);
  till.headers["idempotency-key"] = key;
  return till;
}

const sale = (more: object = {}) =>
  ({ kind: "verify", account: ada.account, amountMinor: 1250, ...more }) as const;

describe("the OpenAPI document", () => {
  let document = null;
  beforeAll(async () => {
    document = await verifier.staff.call("GET", "/openapi.json");
  });

  const operations = (): string[] =>
    Object.entries(document.paths).flatMap(([path, methods]) =>
      Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`),
    );

  it("is valid OpenAPI 3.1", async () => {
    const validator = new Validator();
    expect(await validator.validate(structuredClone(document))).toEqual({ valid: true });
    expect(validator.version).toBe("3.1");
    // Generators for Go and Python stop at a lookahead or a Unicode property.
    expect(JSON.stringify(document)).not.toMatch(/\(\?[=!<]|\\p\{/i);
  });

  it("has every route but those of the terminal's own pages", () => {
    const forPages =
      /\/api\/v1\/(office|kiosk|sign-|first-run|password)|\/(readers|scan|imei|cards?)$/;
    const forTills = served.filter(
      (route) => /^(?!HEAD).* \/(api|healthz)/.test(route) && !forPages.test(route),
    );
    expect(operations().sort()).toEqual(forTills.sort());
  });

  it("describes what each route really takes and answers", async () => {
    const ajv = new Ajv2020({ strict: false }).addSchema(document, "api");
    const called = new Set<string>();
    function expectFit({ $ref }: { $ref?: string }, value: object): void {
      if (!$ref) return;
      expect(ajv.validate({ $ref: `api${$ref}` }, value), ajv.errorsText()).toBe(true);
      const schema = document.components.schemas[$ref.split("/").at(-1)];
      const fields = (schema.oneOf ?? [schema]).flatMap(({ properties }) =>
        Object.keys(properties),
      );
      expect(fields).toEqual(expect.arrayContaining(Object.keys(value)));
    }
    async function call(
      status: number,
      route: string,
      id = "",
      body?: object,
      by = verifier.staff,
    ) {
      const [method, path] = route.split(" ");
      const { requestBody, responses } = document.paths[path][method.toLowerCase()];
      const address = `/../..${path.replace(/{\w+}/, id)}`;
      const response = await by.send(method, address, body);
      expect(response.status, route).toBe(status);
      if (response.ok) called.add(route);
      if (response.ok && body) expectFit(requestBody.content["application/json"].schema, body);
      const { content, description, headers = {} } = responses[status];
      for (const name of ["Location", "Idempotent-Replayed", "Retry-After"])
        if (response.headers.has(name)) expect(headers).toHaveProperty(name);
      const { schema } = content[response.headers.get("content-type").split(";")[0]];
      if (!schema) return null;
      const reply = await response.json();
      expectFit(schema, reply);
      if (!response.ok) expect(description).toContain(`\`${reply.code}\``);
      return reply;
    }
    const [START, SESSION] = ["POST /api/v1/sessions", "/api/v1/sessions/{id}"];
    const open = async (): Promise<string> => (await verifier.staff.start(sale())).id;
    const { manager } = FIRST_RUN;

    await call(200, "GET /healthz");
    await call(200, "GET /api/v1/openapi.json");
    await call(200, "GET /api/v1/receipt-key");
    const full = sale({ currency: "EUR", reference: "Würstchen", lane: 4, pin: PIN });
    const { id } = await call(201, START, "", full, keyed("documented"));
    await call(201, START, "", full, keyed("documented"));
    await call(422, START, "", sale(), keyed("documented"));
    await call(400, START, "", sale({ amountMinor: -1 }));
    await call(404, START, "", sale({ account: "nobody" }));
    await call(401, START, "", sale(), new StaffClient(verifier.staffUrl, "wrong"));
    await call(404, `GET ${SESSION}`, "unknown");
    for (const text of [ada.account, "4006381333931"])
      await call(200, "POST /api/v1/identify", "", { text, source: "scanned" });
    await call(200, "GET /api/v1/lanes/{lane}", "4");
    await call(200, "GET /api/v1/lanes/{lane}", "idle");
    await call(409, `GET ${SESSION}/challenge.png`, id);
    await call(200, `POST ${SESSION}/cancel`, id);
    await call(409, `POST ${SESSION}/pin`, id, { pin: PIN });

    const large = await ada.begin({ amountMinor: 50_000 });
    await call(200, `GET ${SESSION}/challenge.png`, large.id);
    await ada.shoot(large, { poor: "dark" });
    await call(200, `GET ${SESSION}`, large.id);
    await ada.finish(large);
    const { receipt } = await call(200, `POST ${SESSION}/pin`, large.id, { pin: PIN });
    expectFit({ $ref: "#/components/schemas/ReceiptClaims" }, decodeJwt(receipt));
    const weak = await ada.buy({ weak: true });
    await call(403, `POST ${SESSION}/manager-approval`, weak.id, { ...manager, name: "Nobody" });
    await call(200, `POST ${SESSION}/manager-approval`, weak.id, manager);
    await call(200, `POST ${SESSION}/override`, await open(), { ...manager, reason: "No phone" });
    await call(200, "POST /api/v1/accounts/unlock", "", { account: ada.account, manager });

    const office = new StaffClient(verifier.staffUrl);
    await office.call("POST", "/sign-in", manager);
    const [account] = query(dataDir, "select id from accounts where name = ?", ada.account);
    const terms = { reason: "No phone", validMinutes: 5 };
    const { code } = await office.call(
      "POST",
      `/office/customers/${account.id}/bypass-codes`,
      terms,
    );
    await call(200, `POST ${SESSION}/bypass`, await open(), { code });
    const refused = await open();
    for (const status of [403, 403, 403, 403, 403, 429])
      await call(status, `POST ${SESSION}/bypass`, refused, { code });

    const [SIGN_INS, SIGN_IN] = ["POST /api/v1/site-sign-ins", "/api/v1/site-sign-ins/{id}"];
    await call(409, SIGN_INS, "", { account: ada.account });
    await setHosts(office);
    await call(404, SIGN_INS, "", { account: "nobody" });
    const signIn = await call(201, SIGN_INS, "", { account: ada.account, mail: false });
    await call(200, `GET ${SIGN_IN}`, signIn.id);
    await call(404, `GET ${SIGN_IN}`, "unknown");
    await call(200, `GET ${SIGN_IN}/code.png`, signIn.id);
    await call(200, `POST ${SIGN_IN}/cancel`, signIn.id);
    await call(409, `GET ${SIGN_IN}/code.png`, signIn.id);
    expect([...called].sort()).toEqual(operations().sort());
  });
});

describe("the example till", () => {
  const keyFile = (name: string): string => join(dataDir, `${name}.json`);
  beforeAll(async () => {
    const other = generateKeyPairSync("ed25519").publicKey.export({ format: "jwk" });
    const own = await verifier.staff.call("GET", "/receipt-key");
    await writeFile(keyFile("own"), JSON.stringify(own));
    await writeFile(keyFile("other"), JSON.stringify(other));
  });

  function runTill(reference: string, key = "own") {
    const args = [EXAMPLE, keyFile(key), ada.account, "990", "EUR"];
    const child = spawn(process.execPath, [...args, reference], {
      env: { GRAINPASS_KEY: verifier.key, GRAINPASS_URL: verifier.staffUrl, GRAINPASS_LANE: "9" },
    });
    onTestFinished(() => void child.kill());
    let output = "";
    for (const stream of [child.stdout, child.stderr])
      stream.on("data", (text) => {
        output += text;
      });
    const ended = once(child, "close").then(([exit]) => ({ exit, output }));
    const started = Promise.race([once(child.stdout, "data"), ended]).then(
      async (): Promise<Session> =>
        (await verifier.staff.call<LaneState>("GET", "/lanes/9")).session,
    );
    return { child, started, ended };
  }

  it("follows a sale to its receipt, charges once if run twice, and trusts only its pinned key", async () => {
    const till = runTill("sale 1");
    const session = await till.started;
    await ada.browser.claim(session.phoneUrl);
    await ada.browser.confirm(session.phoneUrl);
    const { receipt } = await ada.finish(session);
    const paid = { exit: 0, output: expect.stringContaining(receipt) };
    expect(await till.ended).toEqual(paid);
    const [again, misled] = [runTill("sale 1"), runTill("sale 1", "other")];
    expect(await again.ended).toEqual(paid);
    expect(await misled.ended).toEqual({ exit: 2, output: expect.stringContaining("pinned key") });
    await Promise.all([again.started, misled.started]);
  });

  // Windows cannot send a process the signal of Ctrl-C.
  it.skipIf(process.platform === "win32")("cancels on Ctrl-C", async () => {
    const till = runTill("sale 2");
    const { id } = await till.started;
    till.child.kill("SIGINT");
    expect(await till.ended).toEqual({ exit: 1, output: expect.stringContaining("Not paid") });
    expect((await verifier.staff.session(id)).state).toBe("cancelled");
  });
});

describe("an idempotency key", () => {
  const count = (): number => query(dataDir, "select id from sessions").length;

  it("gives one session to requests that come at once, and later that session as it is", async () => {
    const [key, before] = [randomUUID(), count()];
    const replies = await Promise.all(
      Array.from({ length: 6 }, () => keyed(key).send("POST", "/sessions", sale())),
    );
    expect(replies.map(({ status }) => status)).toEqual(Array(6).fill(201));
    expect(replies.filter(({ headers }) => headers.has("idempotent-replayed"))).toHaveLength(5);
    const [{ id }, ...others] = await Promise.all(replies.map((reply) => reply.json()));
    expect(others.map((session) => session.id)).toEqual(Array(5).fill(id));
    await verifier.staff.cancel(id);
    const respelt = { reference: null, lane: 1, ...sale() };
    expect(await keyed(`"${key}"`).start(respelt)).toMatchObject({ id, state: "cancelled" });
    expect(count()).toBe(before + 1);
  });

  it("is refused with any other request, also at the same moment", async () => {
    const till = keyed(randomUUID());
    const enrolment = sale({ kind: "enrol", pin: PIN });
    await till.start(enrolment);
    for (const other of [
      { kind: "verify" },
      { account: "another" },
      { amountMinor: 1251 },
      { currency: "CHF" },
      { reference: "r" },
      { lane: "2" },
      { pin: "0000" },
    ])
      await expect(till.start({ ...enrolment, ...other })).rejects.toThrow("422 idempotency-key-");
    const racing = keyed(randomUUID());
    const replies = await Promise.all(
      ["a", "b"].map((account) => racing.send("POST", "/sessions", { kind: "enrol", account })),
    );
    expect(replies.map(({ status }) => status).sort()).toEqual([201, 422]);
  });

  it("stays free after a refusal, and takes its session with it if it cannot be written", async () => {
    const [till, before] = [keyed(randomUUID()), count()];
    await expect(till.start(sale({ account: "nobody" }))).rejects.toThrow("404 unknown-account");
    const unjam = await jam(dataDir, "idempotency_keys");
    await expect(till.start(sale())).rejects.toThrow("500 internal-error");
    await unjam();
    expect(count()).toBe(before);
    expect((await till.start(sale())).state).toBe("waiting");
  });

  it.each(["", '""', "k".repeat(256), "clé"])("must be short, printable text: %#", async (key) => {
    await expect(keyed(key).start(sale())).rejects.toThrow("400 invalid-request: idempotency-key");
  });

  it("is kept as hashes, and goes with its session", async () => {
    const { id } = await verifier.staff.cancel((await keyed(ada.account).start(sale())).id);
    const rows = (): unknown[] =>
      query(dataDir, "select * from idempotency_keys where session_id = ?", id);
    const hash = expect.stringMatching(/^[0-9a-f]{64}$/);
    expect(rows()).toEqual([
      { key_hash: hash, request_hash: hash, session_id: id, expires_at_ms: expect.any(Number) },
    ]);
    await change(dataDir, "delete from sessions where id = ?", id);
    expect(rows()).toEqual([]);
  });

  it("outlasts a restart, belongs to one caller, and is forgotten after a day", async () => {
    const [key, firstTill] = [randomUUID(), verifier.key];
    const { id } = await keyed(key).start(sale());
    await verifier.close();
    verifier = await startTestVerifier({ dataDir, analyst: new ScriptedAnalyst() });
    const again = (): Promise<Session> => keyed(key, firstTill).start(sale());
    expect(await again()).toMatchObject({ id, reason: ON_POSTGRES ? null : "verifier-restarted" });
    expect((await keyed(key).start(sale())).id).not.toBe(id);
    verifier.advance(IDEMPOTENCY_MS - 600_000);
    expect((await again()).id).toBe(id);
    verifier.advance(600_000);
    expect((await again()).id).not.toBe(id);
    expect(query(dataDir, "select * from idempotency_keys")).toHaveLength(1);
  });
});
