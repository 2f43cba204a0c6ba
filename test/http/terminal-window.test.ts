import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { presentPass } from "../../main/electron/pass.ts";
import { issueTerminalPass, TERMINAL_PASS_MS } from "../../main/http/sign-in/terminal-pass.ts";
import { CERTIFICATE_FILE } from "../../main/network/self-signed.ts";
import { freePort, TestMachine } from "../network/machine.ts";
import { OfficeWorker, setHosts } from "../support/sign-in.ts";
import {
  FIRST_RUN,
  ON_POSTGRES,
  query,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
} from "../support/verifier.ts";
import { rawRequest } from "./raw-request.ts";
import { ScriptedAnalyst } from "./scripted-analyst.ts";

let verifier: TestVerifier;
let manager: StaffClient;
let mara: OfficeWorker;

beforeAll(async () => {
  const machine = Object.assign(new TestMachine(), { addresses: { eth0: "127.0.0.1" } });
  // In a chain a flag opens the staff routes to the network, and not the office.
  const networkPort = ON_POSTGRES ? await freePort("127.0.0.1") : undefined;
  verifier = await startTestVerifier({ analyst: new ScriptedAnalyst(), machine, networkPort });
  manager = new StaffClient(verifier.staffUrl);
  await manager.call("POST", "/first-run", FIRST_RUN);
  await setHosts(manager);
  mara = new OfficeWorker(verifier);
  await mara.enrol(manager);
});
afterAll(() => verifier.close());

/** The Set-Cookie header that the shell's browser would get. */
async function present(terminalPass: string): Promise<string | null> {
  let reply: Response;
  async function send(url, init) {
    reply = await fetch(url, { ...init, redirect: "manual" });
  }
  await presentPass({ fetch: send }, { staffUrl: verifier.staffUrl, terminalPass });
  expect([reply.status, reply.headers.get("location")]).toEqual([303, "/cashier/"]);
  return reply.headers.get("set-cookie");
}

const terminalCookie = async () => (await present(verifier.terminalPass())).split(";")[0];

function browserWith(cookie: string): StaffClient {
  const browser = new StaffClient(verifier.staffUrl);
  browser.headers.cookie = cookie;
  return browser;
}

describe("the terminal's window", () => {
  it("exchanges the pass for a cookie with which the password is enough, and is still needed", async () => {
    const pass = verifier.terminalPass();
    const [cookie, ...attributes] = (await present(pass)).split("; ");
    expect(attributes.sort()).toEqual(["HttpOnly", "Path=/api/v1/sign-in", "SameSite=Strict"]);
    const window = browserWith(cookie);
    expect((await window.call("GET", "/sign-in")).status).toBe("signed-out");
    const guess = { name: "Mara", password: "a guess" };
    await expect(window.call("POST", "/sign-in", guess)).rejects.toThrow("wrong-credentials");
    expect((await mara.enterPassword(window)).status).toBe("signed-in");

    const log = query(verifier.dataDir, "select event, detail from audit_events order by seq");
    expect(log.at(-1)).toEqual({ event: "signed-in", detail: '{"by":"terminal"}' });
    for (const secret of [pass.split(".")[1], cookie.split("=")[1]])
      expect(JSON.stringify([log, verifier.logLines])).not.toContain(secret);
  });

  it("opens the till without a cookie for a pass that is late, altered or another shop's", async () => {
    const late = verifier.terminalPass();
    verifier.advance(TERMINAL_PASS_MS);
    onTestFinished(() => verifier.advance(-TERMINAL_PASS_MS));
    const foreign = issueTerminalPass({ signIns: Buffer.alloc(32) }, Date.now() + TERMINAL_PASS_MS);
    const cookie = (await terminalCookie()).split("=")[1];
    for (const pass of [late, `9${late}`, foreign, cookie, "", "é".repeat(late.length)])
      expect(await present(pass), pass).toBeNull();
  });

  it("is not told by being on loopback, nor by a pass in the cookie's place", async () => {
    const pass = verifier.terminalPass();
    for (const cookie of ["", "grainpass-terminal=", `grainpass-terminal=${pass}`])
      expect((await mara.enterPassword(browserWith(cookie))).status).toBe("photo-needed");
  });

  it("means nothing on the network, whatever a proxy says", async () => {
    const open = {
      staffOpen: true,
      staffInterface: "eth0",
      staffPort: await freePort("127.0.0.1"),
    };
    const { networkStatus } = ON_POSTGRES
      ? { networkStatus: verifier.network }
      : await manager.call("PATCH", "/office/settings/network", open);
    const origin = networkStatus.staff.url;
    const ca = await readFile(join(verifier.dataDir, CERTIFICATE_FILE), "utf8");
    const headers = { origin, cookie: await terminalCookie(), "x-forwarded-proto": "http" };
    const post = (path, type, body) =>
      rawRequest(
        origin + path,
        { method: "POST", ca, headers: { ...headers, "content-type": type } },
        (request) => request.end(body),
      );
    const signIn = await post(
      "/api/v1/sign-in",
      "application/json",
      JSON.stringify(FIRST_RUN.manager),
    );
    expect(JSON.parse(signIn.body).status).toBe("photo-needed");
    const presented = await post(
      "/terminal-window",
      "text/plain",
      `pass=${verifier.terminalPass()}`,
    );
    expect([presented.status, presented.headers["set-cookie"]]).toEqual([404, undefined]);
    if (!ON_POSTGRES) await manager.call("PATCH", "/office/settings/network", { staffOpen: false });
  });
});
