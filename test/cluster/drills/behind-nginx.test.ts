import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import type { Session } from "../../../main/contract/session.ts";
import { rawRequest } from "../../http/raw-request.ts";
import { ENROLMENT } from "../../support/counter.ts";
import { lacksNginx, lacksPostgres } from "../../support/requirements.ts";
import { FIRST_RUN, StaffClient } from "../../support/verifier.ts";
import { type Chain, grainpass, type Member, startChain } from "./chain.ts";
import type { Logged } from "./nginx.ts";
import { Shopper } from "./shopper.ts";

const PATIENCE = { timeout: 60_000 };
const PHOTOS = "/s/-/photos";

describe.skipIf(lacksPostgres() || lacksNginx())("two verifiers behind nginx", () => {
  const undo: (() => Promise<unknown>)[] = [];
  const tokens: string[] = [];
  let chain: Chain;
  let ada: Shopper;
  let since: () => Logged[];

  beforeAll(async () => {
    chain = await startChain(undo);
    ada = new Shopper(chain);
    expect((await ada.finish(await begin(ENROLMENT))).state).toBe("enrolled");
  });
  beforeEach(async () => {
    await chain.heal();
    const { length } = chain.nginx.requests();
    // nginx logs a request after its reply, so the last test's last may still come.
    since = () => {
      const requests = chain.nginx.requests().slice(length);
      return requests.slice(requests.findIndex(({ route }) => route === "/api/v1/sessions"));
    };
  });
  afterAll(async () => {
    for (const step of undo.toReversed()) await step();
  });

  async function begin(terms?: object): Promise<Session> {
    const session = await ada.begin(terms);
    tokens.push(session.phoneUrl.split("/").at(-1));
    return session;
  }
  const count = async ({ id }: Session, event: string): Promise<number> =>
    (await chain.sql("select from audit_events where session_id = $1 and event = $2", id, event))
      .length;
  const photosLogged = (): Logged[] => since().filter(({ route }) => route === PHOTOS);

  /** Sends a photo but for its last byte. Gives the verifier that has it, and the way to end it. */
  async function beginUpload(session: Session, photo: Uint8Array) {
    const headers = { cookie: ada.browser.cookieHeader, "content-length": photo.length };
    let end = (): unknown => undefined;
    const reply = rawRequest(
      `${session.phoneUrl}/photos`,
      { method: "POST", headers, ca: chain.certificate },
      (request) => {
        request.write(photo.subarray(0, -1));
        end = () => request.end(photo.subarray(-1));
      },
    ).then(({ status, body }) => ({ status, ...JSON.parse(body) }));
    let member: Member | undefined;
    // This also shows that nginx passes a photo on as it comes.
    await expect
      .poll(async () => {
        for (const one of chain.members) if (await one.metric("grainpass_uploads")) member = one;
        return member;
      }, PATIENCE)
      .toBeDefined();
    return { member, reply, end };
  }

  it("approves a purchase whose requests alternate between them", async () => {
    const before = await Promise.all(
      chain.members.map((member) => member.metric("grainpass_verdict_seconds_count")),
    );
    const session = await begin();
    expect(await ada.finish(session)).toEqual({ state: "approved", photos: 2 });
    expect((await chain.staff.session(session.id)).receipt).toBeTruthy();
    await expect.poll(() => since().length, PATIENCE).toBe(8);
    for (const side of ["/s/", "/api/"]) {
      const tried = since().flatMap(({ route, tried }) => (route.startsWith(side) ? tried : []));
      expect(["0101", "1010"], side).toContain(tried.join(""));
    }
    for (const [index, member] of chain.members.entries())
      expect(await member.metric("grainpass_verdict_seconds_count")).toBe(before[index] + 1);
  });

  it("keeps the first run, the terminal's pass and the metrics from nginx's callers", async () => {
    const page = new StaffClient(chain.staff.url);
    Object.assign(page.headers, {
      "x-forwarded-for": "127.0.0.1",
      "x-forwarded-host": "127.0.0.1",
      "x-forwarded-proto": "http",
    });
    await expect(page.call("POST", "/first-run", FIRST_RUN)).rejects.toThrow("403 wrong-host");
    expect((await fetch(`${page.url}/terminal-window`, { method: "POST" })).status).toBe(404);
    expect((await fetch(`${page.url}/metrics`)).status).toBe(404);
    const beside = new StaffClient(chain.members[0].url).call("POST", "/first-run", FIRST_RUN);
    await expect(beside).rejects.toThrow("This machine is a trusted proxy");
    const signedIn = await page.send("POST", "/sign-in", FIRST_RUN.manager);
    expect(signedIn.status).toBe(200);
    for (const cookie of signedIn.headers.getSetCookie()) expect(cookie).toContain("; Secure");
  });

  it("passes on a file of the largest size, and refuses a far larger one in JSON", async () => {
    const session = await begin();
    const largest = await ada.browser.upload(session.phoneUrl, Buffer.alloc(40 * 1024 * 1024));
    expect(largest).toMatchObject({ state: "capturing", hintCode: expect.any(String) });
    const options = { method: "POST", ca: chain.certificate, headers: { "content-length": 1e8 } };
    const { status, body } = await rawRequest(`${session.phoneUrl}/photos`, options, (request) =>
      request.flushHeaders(),
    );
    expect([status, JSON.parse(body).code]).toEqual([413, "body-too-large"]);
    await chain.staff.cancel(session.id);
  });

  it("loses nothing when the verifier that judged the first photo is killed", async () => {
    const session = await begin();
    await ada.shoot(session);
    await expect.poll(() => photosLogged().length, PATIENCE).toBe(1);
    await chain.members[photosLogged()[0].tried[0]].signal("SIGKILL");
    expect(await ada.finish(session)).toEqual({ state: "approved", photos: 1 });
    expect(since().filter(({ status }) => status >= 400)).toEqual([]);
  });

  it("takes the same photo again when a verifier is killed during its upload", async () => {
    const session = await begin();
    await ada.shoot(session);
    const photo = await ada.photo(session);
    const { member, reply } = await beginUpload(session, photo);
    await member.signal("SIGKILL");
    expect(await reply).toMatchObject({ status: 502, code: "unreachable" });
    expect((await ada.browser.upload(session.phoneUrl, photo)).state).toBe("approved");
  });

  it.each([0, 1])(
    "costs one retake when a verifier is killed in the analysis, after %i photos",
    async (earlier) => {
      const session = await begin();
      if (earlier) await ada.shoot(session);
      const photo = await ada.photo(session);
      const { member, reply, end } = await beginUpload(session, photo);
      // The row is locked as soon as the photo has been received, so no verdict can beat the kill.
      const watcher = new pg.Client(chain.postgres.url);
      await watcher.connect();
      await watcher.query("begin");
      end();
      const analysing = "select from workspaces where analysis_lock is not null for update";
      for (let looks = 0; (await watcher.query(analysing)).rowCount === 0; looks++)
        if (looks === 100_000) throw new Error("No analysis was seen.");
      await member.signal("SIGKILL");
      await watcher.end();

      expect(await reply).toMatchObject({ status: 502, code: "unreachable" });
      await expect.poll(() => count(session, "photo-lost"), PATIENCE).toBe(1);
      expect(await count(session, "photo-received")).toBe(earlier + 1);
      expect(await ada.browser.status(session.phoneUrl)).toMatchObject({
        state: "capturing",
        photosAccepted: earlier,
        hintCode: "analysis-failed",
      });
      expect(await ada.finish(session)).toEqual({ state: "approved", photos: 2 - earlier });
      const failed = photosLogged().filter(({ status }) => status === 502);
      expect(failed.map(({ tried }) => tried)).toEqual([[chain.members.indexOf(member)]]);
    },
  );

  it("loses nothing to SIGTERM: not a photo on its way, nor a poll, nor any of a stream of writes", async () => {
    const session = await begin();
    const { version } = await ada.shoot(session);
    const { member, reply, end } = await beginUpload(session, await ada.photo(session));
    const poll = () => chain.staff.call<Session>("GET", `/sessions/${session.id}?after=${version}`);
    const polls = [poll(), poll()];
    await expect.poll(() => member.metric("grainpass_long_polls"), PATIENCE).toBe(1);
    const writers = [1, 2, 3].map(async (lane) => {
      let sales = 0;
      for (; member.alive; sales++) {
        const terms = { kind: "enrol", account: `other ${lane}`, lane: `${lane}` } as const;
        await chain.staff.cancel((await chain.staff.start(terms)).id);
        await sleep(50);
      }
      return sales;
    });
    const allWritten = Promise.all(writers);
    await expect.poll(() => since().length, PATIENCE).toBeGreaterThan(20);

    const exited = member.signal("SIGTERM");
    expect(await Promise.race(polls)).toMatchObject({ version, state: "capturing" });
    const readiness = await fetch(`${member.url}/readyz`);
    expect([readiness.status, (await readiness.json()).code]).toEqual([503, "stopping"]);
    end();
    expect(await reply).toMatchObject({ status: 200, state: "approved" });
    expect(await exited).toEqual([0, null]);
    expect(member.log).toContain('"drained"');
    const [sales] = await Promise.all([allWritten, ...polls]);
    expect(since().filter(({ status }) => status >= 400)).toEqual([]);
    console.info(`SIGTERM: ${since().length} requests, none failed. Sessions by lane: ${sales}.`);
  });

  it("says that PostgreSQL is away, in few lines, and goes on with the session once it is back", async () => {
    const session = await begin();
    await ada.shoot(session);
    const photo = await ada.photo(session);
    const logged = new Map(chain.members.map((member) => [member, member.log.length]));
    await chain.postgres.stop("immediate");
    for (let asked = 0; asked < 20; asked++) {
      const response = await chain.staff.send("GET", `/sessions/${session.id}`);
      expect([response.status, (await response.json()).code]).toEqual([
        503,
        "database-unavailable",
      ]);
      expect(response.headers.get("retry-after")).toBe("5");
      await sleep(100);
    }
    await expect(ada.browser.upload(session.phoneUrl, photo)).rejects.toThrow("503 database-");
    for (const member of chain.members) {
      expect((await fetch(`${member.url}/readyz`)).status).toBe(503);
      expect((await fetch(`${member.url}/healthz`)).status).toBe(200);
      expect(await member.metric("grainpass_ready")).toBe(0);
      expect(member.log.slice(logged.get(member)).trim().split("\n")).toEqual([
        expect.stringContaining('"database-lost"'),
      ]);
    }
    const [stays, goes] = chain.members;
    expect(await goes.signal("SIGTERM"), goes.log).toEqual([0, null]);

    await chain.postgres.start();
    await expect.poll(() => stays.log, PATIENCE).toContain('"database-back"');
    expect((await fetch(`${stays.url}/readyz`)).status).toBe(200);
    expect((await ada.browser.upload(session.phoneUrl, photo)).state).toBe("approved");
  });

  it("leaves a chain that verifies, and no token or key in any log", async () => {
    expect(await grainpass("audit", "verify", ...chain.storeFlags)).toContain("intact");
    const logs = [chain.nginx.logs(), ...chain.members.map(({ log }) => log)].join("\n");
    expect(logs).toContain(PHOTOS);
    for (const secret of [...tokens, chain.staff.headers.authorization.split(" ")[1]])
      expect(logs).not.toContain(secret);
  });
});
