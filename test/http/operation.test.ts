import { afterAll, beforeAll, expect, it } from "vitest";
import { repeat } from "../../main/http/repeat.ts";
import {
  FIRST_RUN,
  ON_POSTGRES,
  startTestVerifier,
  type TestVerifier,
} from "../support/verifier.ts";
import { enrolledCustomer } from "./customer.ts";
import { ScriptedAnalyst } from "./scripted-analyst.ts";

const PATIENCE = { timeout: 30_000 };
const analyst = Object.assign(new ScriptedAnalyst(), { up: true, isUp: () => analyst.up });
let verifier: TestVerifier;

beforeAll(async () => {
  verifier = await startTestVerifier({ analyst, metricsPort: 0 });
});
afterAll(() => verifier.close());

const scrape = async (): Promise<string> => (await fetch(`${verifier.metricsUrl}/metrics`)).text();

it("is ready only while it has workers, and healthy all the same", async () => {
  expect(await (await fetch(`${verifier.staffUrl}/readyz`)).json()).toEqual({ status: "ready" });
  analyst.up = false;
  const response = await fetch(`${verifier.metricsUrl}/readyz`);
  expect([response.status, (await response.json()).code]).toEqual([503, "workers-down"]);
  expect(await scrape()).toContain("grainpass_ready 0\n");
  expect((await fetch(`${verifier.staffUrl}/healthz`)).status).toBe(200);
  analyst.up = true;
});

it("counts sessions, verdicts, uploads and requests, and names nobody", async () => {
  const ada = await enrolledCustomer(verifier);
  const session = await ada.begin({ lane: "by the window" });
  const { promise, resolve } = Promise.withResolvers<void>();
  analyst.gate = promise;
  const judged = ada.shoot(session);
  await expect.poll(scrape, PATIENCE).toContain("grainpass_uploads 1\n");
  resolve();
  await judged;
  await ada.finish(session);
  await fetch(`${verifier.staffUrl}/no/such/route`);

  const text = await scrape();
  expect(text.split("\n")).toEqual(
    expect.arrayContaining([
      "grainpass_ready 1",
      "grainpass_uploads 0",
      'grainpass_sessions_ended_total{state="approved"} 1',
      'grainpass_sessions_ended_total{state="enrolled"} 1',
      'grainpass_sessions_ended_total{state="rejected"} 0',
      "grainpass_verdict_seconds_count 5",
      'grainpass_http_requests_total{listener="phone",route="POST /s/:token/photos",status="200"} 5',
      'grainpass_http_requests_total{listener="loopback",route="unknown",status="404"} 1',
      expect.stringMatching(/^process_resident_memory_bytes \d/),
    ]),
  );
  expect(text.includes("grainpass_pool_busy")).toBe(ON_POSTGRES);
  for (const name of [
    session.phoneUrl.split("/").at(-1),
    session.id,
    ada.account,
    "window",
    "such",
  ])
    expect(text).not.toContain(name);
});

it("gives a proxy that nobody has announced neither the metrics nor the first run", async () => {
  const headers = { origin: verifier.staffUrl, "x-forwarded-for": "198.51.100.1" };
  for (const origin of [verifier.staffUrl, verifier.metricsUrl])
    expect((await fetch(`${origin}/metrics`, { headers })).status).toBe(404);
  const post = (path: string, body: string) =>
    fetch(verifier.staffUrl + path, { method: "POST", headers, body, redirect: "manual" });
  expect((await post("/api/v1/first-run", JSON.stringify(FIRST_RUN))).status).toBe(403);
  expect((await post("/terminal-window", `pass=${verifier.terminalPass()}`)).status).toBe(404);
  expect((await fetch(`${verifier.metricsUrl}/api/v1/sign-in`)).status).toBe(404);
});

it("logs a task's failure again only after a success or another cause", async () => {
  const [script, logged] = [["a", "a", "a", "b", null, "b", "b"], []];
  const stop = repeat(
    "timeouts",
    1,
    ({ error }) => logged.push(error),
    async () => {
      const cause = script.shift();
      if (cause) throw cause;
    },
  );
  await expect.poll(() => script, PATIENCE).toEqual([]);
  await stop();
  expect(logged).toEqual(["a", "b", "b"]);
});
