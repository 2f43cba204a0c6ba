import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { pageUrl } from "../../electron/navigation.ts";
import { appWindowFlags, prepareProfile } from "../open/browser.ts";
import { startWindowProcess, type WindowProcess } from "../open/window-process.ts";
import type { Till } from "./till.ts";

const OPENING_PATIENCE_MS = 30_000;
const LOOK_AGAIN_MS = 200;
/** Leaves room for the console, which tells the story. */
const WINDOW_SIZE = "--window-size=1200,760";

interface KioskOpening {
  readonly browser: string;
  readonly profileFolder: string;
  readonly staffUrl: string;
  readonly till: Till;
  readonly interrupted: AbortSignal;
}

/**
 * Opens the real kiosk page, already paired, or resolves to null if it does not show. Cookies
 * ignore ports, so a short-lived page on another port can hand the kiosk's cookie to the browser.
 */
export async function openKioskWindow(opening: KioskOpening): Promise<WindowProcess | null> {
  const { browser, profileFolder, staffUrl, till, interrupted } = opening;
  const headers = { "set-cookie": await till.pairKiosk(), location: pageUrl(staffUrl, "kiosk") };
  const path = `/${randomUUID()}`;
  const handOver = createServer((request, response) =>
    (request.url === path ? response.writeHead(303, headers) : response.writeHead(404)).end(),
  );
  await once(handOver.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(handOver.address() as AddressInfo).port}${path}`;

  prepareProfile(profileFolder);
  const window = startWindowProcess(browser, [...appWindowFlags(url, profileFolder), WINDOW_SIZE]);
  const gone = new AbortController();
  void window.ended.then(() => gone.abort());
  const giveUpAtMs = performance.now() + OPENING_PATIENCE_MS;
  let shown = false;
  try {
    while (!shown && !gone.signal.aborted && performance.now() < giveUpAtMs) {
      await sleep(LOOK_AGAIN_MS, undefined, { signal: interrupted });
      shown = await till.kioskConnected();
    }
    return shown ? window : null;
  } finally {
    handOver.close().closeAllConnections();
    if (!shown) await window.close();
  }
}
