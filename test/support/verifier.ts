import { globalAgent } from "node:https";
import { pino } from "pino";
import { Session, type StartSession } from "../../main/contract/session.ts";
import type { FirstRun } from "../../main/contract/terminal.ts";
import { startVerifier, type Verifier, type VerifierOptions } from "../../main/http/verifier.ts";
import { PhoneClient } from "../../main/simulator/phone-client.ts";
import { createApiKey } from "../../main/store/api-keys.ts";
import { openStore } from "../../main/store/open.ts";
import { removeFolder, temporaryFolder } from "./data-folder.ts";
import { change } from "./query.ts";

export * from "./data-folder.ts";
export * from "./query.ts";

export const FIRST_RUN: FirstRun = {
  shopName: "Corner Bakery",
  currency: "EUR",
  locale: "de-DE",
  manager: { name: "Mara", password: "rye and caraway" },
};

/** Adds a member of staff who has the first manager's password. */
export function addColleague(dataDir: string, name: string, role: string): Promise<void> {
  return change(
    dataDir,
    `insert into staff (id, name, role, password_hash, created_at_ms)
      select ?, ?, ?, password_hash, 0 from staff where role = 'manager' limit 1`,
    name.toLowerCase(),
    name,
    role,
  );
}

/** Calls the staff listener: as till software if it has a key, else as a page with cookies. */
export class StaffClient {
  readonly url: string;
  readonly headers: Record<string, string>;
  readonly #cookies = new Map<string, string>();

  constructor(url: string, key?: string) {
    this.url = url;
    this.headers = key ? { authorization: `Bearer ${key}` } : { origin: url };
  }

  /** `path` is below /api/v1. */
  async send(
    method: string,
    path: string,
    body?: unknown,
    signal?: AbortSignal,
  ): Promise<Response> {
    const response = await fetch(`${this.url}/api/v1${path}`, {
      method,
      signal,
      headers: {
        cookie: [...this.#cookies.values()].join("; "),
        ...(body !== undefined && { "content-type": "application/json" }),
        ...this.headers,
      },
      body: body === undefined ? undefined : JSON.stringify(body),
    });
    for (const header of response.headers.getSetCookie()) {
      const [cookie = ""] = header.split(";");
      this.#cookies.set(cookie.slice(0, cookie.indexOf("=")), cookie);
    }
    return response;
  }

  /** Throws on an error's status and code, such as "409 wrong-state". */
  async call<Reply>(method: string, path: string, body?: unknown): Promise<Reply> {
    const response = await this.send(method, path, body);
    const reply = response.status === 204 ? null : await response.json();
    if (response.ok) return reply as Reply;
    const { code, message } = reply as { code: string; message: string };
    throw new Error(`${response.status} ${code}: ${message}`);
  }

  async start(request: StartSession): Promise<Session> {
    return Session.parse(await this.call("POST", "/sessions", request));
  }

  async session(id: string): Promise<Session> {
    return Session.parse(await this.call("GET", `/sessions/${id}`));
  }

  async pin(id: string, pin: string): Promise<Session> {
    return Session.parse(await this.call("POST", `/sessions/${id}/pin`, { pin }));
  }

  async cancel(id: string): Promise<Session> {
    return Session.parse(await this.call("POST", `/sessions/${id}/cancel`));
  }

  async challenge(id: string): Promise<Buffer> {
    const response = await this.send("GET", `/sessions/${id}/challenge.png`);
    if (!response.ok) throw new Error(`${response.status} ${await response.text()}`);
    return Buffer.from(await response.arrayBuffer());
  }
}

export interface TestVerifier extends Verifier {
  readonly dataDir: string;
  readonly key: string;
  readonly staff: StaffClient;
  readonly logLines: readonly string[];
  /** A browser that has never been here. */
  newBrowser(): PhoneClient;
  /** Moves the verifier's clock forward. */
  advance(ms: number): void;
}

/** A verifier on loopback. Unless `dataDir` is given, its folder is temporary and goes on `close`. */
export async function startTestVerifier(
  options: Partial<VerifierOptions> = {},
): Promise<TestVerifier> {
  const dataDir = options.dataDir ?? (await temporaryFolder());
  const logLines: string[] = [];
  function keepLine(line: string): void {
    logLines.push(line);
    if (process.env.GRAINPASS_TEST_LOG) process.stderr.write(line);
  }
  let aheadMs = 0;
  // It keeps connections open, as a browser does. Under a test's own limits, they would count.
  const agent = options.limits ? undefined : globalAgent;
  const { db } = await openStore(dataDir, options);
  const key = await createApiKey(db, "test till", Date.now()).finally(() => db.destroy());
  const verifier = await startVerifier({
    dataDir,
    port: 0,
    phonePort: 0,
    phoneHost: "127.0.0.1",
    now: () => Date.now() + aheadMs,
    logger: pino({}, { write: keepLine }),
    ...options,
  });
  return {
    ...verifier,
    dataDir,
    key,
    logLines,
    staff: new StaffClient(verifier.staffUrl, key),
    newBrowser: () => new PhoneClient(verifier.certificate, [], agent),
    advance(ms: number): void {
      aheadMs += ms;
    },
    async close(): Promise<void> {
      await verifier.close();
      if (!options.dataDir) await removeFolder(dataDir);
    },
  };
}
