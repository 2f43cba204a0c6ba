import { randomBytes } from "node:crypto";
import { Session, type StartSession } from "../../contract/session.ts";
import { type FirstRun, LaneState } from "../../contract/terminal.ts";

const LANE = "1";

/** Plays the cashier, through the routes that the cashier's page uses. */
export class Till {
  readonly #staffUrl: string;
  #cookie = "";

  constructor(staffUrl: string) {
    this.#staffUrl = staffUrl;
  }

  async setUpShop(): Promise<void> {
    const manager = { name: "Demo", password: randomBytes(18).toString("base64url") };
    const firstRun: FirstRun = {
      shopName: "Demo Grocer",
      currency: "EUR",
      locale: "en-IE",
      manager,
    };
    const { headers } = await this.#call("POST", "first-run", firstRun);
    this.#cookie = headers
      .getSetCookie()
      .map((cookie) => cookie.split(";")[0])
      .join("; ");
  }

  /** Resolves to the Set-Cookie headers that make a browser this lane's kiosk. */
  async pairKiosk(): Promise<string[]> {
    return (await this.#call("POST", "kiosk/pair", { lane: LANE })).headers.getSetCookie();
  }

  async kioskConnected(): Promise<boolean> {
    return LaneState.parse(await (await this.#call("GET", `lanes/${LANE}`)).json()).kioskConnected;
  }

  start(start: StartSession): Promise<Session> {
    return this.#session("POST", "sessions", { ...start, lane: LANE });
  }

  read(id: string): Promise<Session> {
    return this.#session("GET", `sessions/${id}`);
  }

  enterPin(id: string, pin: string): Promise<Session> {
    return this.#session("POST", `sessions/${id}/pin`, { pin });
  }

  cancel(id: string): Promise<Session> {
    return this.#session("POST", `sessions/${id}/cancel`);
  }

  async challengePng(id: string): Promise<Uint8Array> {
    return (await this.#call("GET", `sessions/${id}/challenge.png`)).bytes();
  }

  async #session(method: string, route: string, body?: unknown): Promise<Session> {
    return Session.parse(await (await this.#call(method, route, body)).json());
  }

  async #call(method: string, route: string, body?: unknown): Promise<Response> {
    const headers = new Headers({ cookie: this.#cookie, origin: this.#staffUrl });
    if (body) headers.set("content-type", "application/json");
    const response = await fetch(`${this.#staffUrl}/api/v1/${route}`, {
      method,
      headers,
      body: JSON.stringify(body),
    });
    if (!response.ok)
      throw new Error(`${method} ${route}: ${response.status} ${await response.text()}`);
    return response;
  }
}
