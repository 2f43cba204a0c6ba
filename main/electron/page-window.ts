import { join } from "node:path";
import { BrowserWindow, type BrowserWindowConstructorOptions } from "electron";
import { DIST } from "../package-root.ts";
import { confine } from "./hardening.ts";
import { mayShow, pageUrl, type WindowName } from "./navigation.ts";

const RELOAD_MS = 1000;
/** Chromium's ERR_ABORTED: another page or a download took the place of the one being loaded. */
const ABORTED = -3;

export interface PageWindow {
  readonly window: BrowserWindow;
  /** Loads the page unless it is there already, where it reconnects by itself. */
  follow(): void;
}

export function openPageWindow(
  page: WindowName,
  staffUrl: () => string,
  options: BrowserWindowConstructorOptions,
): PageWindow {
  const window = new BrowserWindow({
    ...options,
    webPreferences: {
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      devTools: false,
      spellcheck: false,
      // The kiosk never has the focus, and must still draw at once.
      backgroundThrottling: false,
      // The customer's window gets no bridge at all.
      preload: page === "cashier" ? join(DIST, "preload/preload.cjs") : undefined,
    },
  });
  const isOwn = (url: string): boolean => mayShow(page, url, staffUrl());
  let retry: NodeJS.Timeout | undefined;

  function load(): void {
    clearTimeout(retry);
    // A failure is answered below, whether this or a link caused it.
    if (!window.isDestroyed()) window.loadURL(pageUrl(staffUrl(), page)).catch(() => undefined);
  }
  function loadLater(): void {
    clearTimeout(retry);
    retry = setTimeout(load, RELOAD_MS);
  }

  confine(window.webContents, isOwn);
  window.webContents.on("render-process-gone", loadLater);
  window.webContents.on("did-fail-load", (_event, code, _description, _url, isMainFrame) => {
    if (!isMainFrame || code === ABORTED) return;
    window.setTitle(`Grainpass: waiting for ${staffUrl()}`);
    loadLater();
  });
  load();
  return {
    window,
    follow(): void {
      if (!window.isDestroyed() && !isOwn(window.webContents.getURL())) load();
    },
  };
}
