import { once } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";
import { createServer, request } from "node:https";
import { text } from "node:stream/consumers";
import { issue, ROOT } from "../network/authority.ts";

const BAIT = `<!doctype html><title>Grainpass office</title><form method="post">
<label>Name <input name="name"></label> <label>Password <input name="password" type="password"></label>
<button>Sign in</button></form>`;

/**
 * A false site on loopback, in front of the test's own verifier at `realOrigin`. It relays every
 * request, but for /bait: a form of its own, which keeps the sign-in and redirects to the real site.
 */
export async function openRelay(host: string, realOrigin: string) {
  const real = new URL(realOrigin);
  /** Every "name=value" that has passed, in either direction, oldest first. */
  const cookies = new Set<string>();
  const keep = (pairs: string[]): void => {
    for (const pair of pairs) if (/=./.test(pair)) cookies.add(pair.trim());
  };

  function send(method: string, path: string, given: object) {
    const headers = { ...given, host: real.host, origin: realOrigin, referer: `${realOrigin}/` };
    const place = { host: "127.0.0.1", port: real.port, servername: real.hostname };
    const sent = request({ ...place, method, path, headers, ca: ROOT.cert, agent: false });
    const answer = once(sent, "response").then(([response]: IncomingMessage[]) => {
      keep(response.headers["set-cookie"]?.map((header) => header.split(";")[0]) ?? []);
      return response;
    });
    return { sent, answer };
  }

  async function relay(incoming: IncomingMessage, reply: ServerResponse): Promise<void> {
    keep(incoming.headers.cookie?.split(";") ?? []);
    const { sent, answer } = send(incoming.method, incoming.url, incoming.headers);
    incoming.pipe(sent);
    reply.on("close", () => sent.destroy());
    const response = await answer;
    const ownCookies = (response.headers["set-cookie"] ?? []).map((header) =>
      header.replace(/; (Domain|SameSite)=[^;]*/gi, ""),
    );
    reply.writeHead(response.statusCode, { ...response.headers, "set-cookie": ownCookies });
    response.on("error", () => reply.destroy()).pipe(reply);
  }

  async function bait(incoming: IncomingMessage, reply: ServerResponse): Promise<void> {
    if (incoming.method === "GET")
      return void reply.writeHead(200, { "content-type": "text/html" }).end(BAIT);
    const typed = Object.fromEntries(new URLSearchParams(await text(incoming)));
    const { sent, answer } = send("POST", "/api/v1/sign-in", {
      "content-type": "application/json",
    });
    sent.end(JSON.stringify(typed));
    const { headers } = (await answer).resume();
    // It would like the real site to draw its sign-in's code, so it tries to hand the cookie over.
    const planted = headers["set-cookie"].map((header) => `${header}; Domain=${real.hostname}`);
    reply.writeHead(303, { location: `${realOrigin}/office/`, "set-cookie": planted }).end();
  }

  const { cert, key } = await issue("Relay", ROOT, { host });
  const server = createServer({ cert, key }, (incoming, reply) =>
    (incoming.url === "/bait" ? bait : relay)(incoming, reply).catch(() => reply.destroy()),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");

  return {
    origin: `https://${host}:${server.address().port}`,
    cookies,
    /** Calls the real site with the newest cookie of each name, or with `older` in its name's place. */
    async call(method: string, path: string, older?: string) {
      const jar = new Map([...cookies, older ?? []].flat().map((one) => [one.split("=")[0], one]));
      const { sent, answer } = send(method, `/api/v1${path}`, {
        cookie: [...jar.values()].join("; "),
      });
      sent.end();
      const response = await answer;
      return { status: response.statusCode, body: JSON.parse(await text(response)) };
    },
    close(): void {
      server.close();
      server.closeAllConnections();
    },
  };
}

export type Relay = Awaited<ReturnType<typeof openRelay>>;
