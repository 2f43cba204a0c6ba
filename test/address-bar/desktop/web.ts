import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { json } from "node:stream/consumers";
import { createSecureContext, TLSSocket } from "node:tls";
import { issue, ROOT } from "../../network/authority.ts";
import { until } from "./programs.ts";

/** Runs what the server sends, so that one method drives both browsers and leaves no mark on them. */
const obey = (id: number): string => `<script>onload = async () => {
  for (let answer = null; ; ) {
    const reply = await fetch(origin + "/.next?${id}", { method: "POST", body: JSON.stringify(answer) });
    answer = (await eval(await reply.text())) ?? null;
  }
}</script>`;

/** A loaded page. */
export class Tab {
  #waiting?: { answer: unknown; reply: ServerResponse };

  heard(answer: unknown, reply: ServerResponse): void {
    this.#waiting = { answer, reply };
  }

  async loaded(): Promise<void> {
    await until("the page", () => this.#waiting);
  }

  /** For a script after which the page is gone. */
  async leave(script: string): Promise<void> {
    await this.tell(`${script}; new Promise(() => {})`);
  }

  async ask(script: string) {
    await this.tell(script);
    await this.loaded();
    return this.#waiting.answer;
  }

  async tell(script: string): Promise<void> {
    await this.loaded();
    this.#waiting.reply.end(script);
    this.#waiting = undefined;
  }
}

export const siteOf = (url: string): string =>
  `${new URL(url).hostname}:${new URL(url).port || 443}`;
const keyOf = ({ host, pathname }: URL): string => host + pathname;

/**
 * The whole web, as a proxy on loopback that answers every request itself and connects to nothing.
 * So an address needs no port. `warnedUrls` get a self-signed certificate.
 */
export async function openWeb(warnedUrls: readonly string[]) {
  const selfSigned = await issue("Terminal", null, { host: "terminal.test" });
  const exceptions = Object.fromEntries(
    warnedUrls.map((url) => [siteOf(url), selfSigned.fingerprint]),
  );
  const pages = new Map<string, string>();
  const sites = new Set<string>();
  const tabs: Tab[] = [];

  async function answer(request: IncomingMessage, reply: ServerResponse): Promise<void> {
    const url = new URL(request.url, `https://${request.headers.host}`);
    if (url.pathname === "/.next") {
      return tabs[Number(url.search.slice(1))].heard(await json(request), reply);
    }
    const page = pages.get(keyOf(url));
    const headers = { "content-type": "text/html; charset=utf-8", "cache-control": "no-store" };
    reply.writeHead(page ? 200 : 404, headers).end(page);
  }

  const server = createServer((request, reply) =>
    answer(request, reply).catch(() => reply.destroy()),
  );
  server.on("connect", async ({ url: site }, socket) => {
    socket.on("error", () => {});
    if (!sites.has(site)) return void socket.end("HTTP/1.1 403 Forbidden\r\n\r\n");
    const host = site.replace(/:\d+$/, "");
    const { cert, key } = exceptions[site] ? selfSigned : await issue("Site", ROOT, { host });
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    const secureContext = createSecureContext({ cert, key });
    server.emit("connection", new TLSSocket(socket, { isServer: true, secureContext }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  return {
    launch: { proxyPort: server.address().port, authority: ROOT.cert, exceptions },
    /** Returns the tab that will load it. */
    publish(url: string, html: string): Tab {
      if (url.startsWith("https:")) sites.add(siteOf(url));
      pages.set(keyOf(new URL(url)), html + obey(tabs.length));
      tabs.push(new Tab());
      return tabs.at(-1);
    },
    close(): void {
      server.close();
      server.closeAllConnections();
    },
  };
}

export type Web = Awaited<ReturnType<typeof openWeb>>;
