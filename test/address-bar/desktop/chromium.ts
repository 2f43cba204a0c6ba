import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Display } from "./display.ts";
import { BOOKMARKS, type Desk, type Launch, trust } from "./launch.ts";
import { until } from "./programs.ts";

const TO_LOOPBACK = ["*.example", "*.test", "*.example.com", "example.com", "*localhost"].map(
  (name) => `MAP ${name} 127.0.0.1`,
);

const FLAGS = [
  "--no-sandbox",
  // Hides the bar that warns of these flags.
  "--test-type",
  "--no-first-run",
  "--no-default-browser-check",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-component-extensions-with-background-pages",
  "--disable-domain-reliability",
  "--disable-sync",
  "--disable-breakpad",
  "--disable-quic",
  "--disable-popup-blocking",
  "--password-store=basic",
  `--host-resolver-rules=${TO_LOOPBACK.join(", ")}, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`,
  // The bar then looks as it does after a click through the warning.
  "--ignore-certificate-errors",
  "--remote-debugging-port=0",
  "--force-prefers-reduced-motion",
  "--disable-gpu",
  "--in-process-gpu",
  "--disable-site-isolation-trials",
  "--enable-features=NetworkServiceInProcess2",
  "--disable-features=HttpsUpgrades,HttpsFirstBalancedModeAutoEnable,Translate,OptimizationHints,MediaRouter,BackForwardCache,DnsOverHttps,AutofillServerCommunication,NetworkTimeServiceQuerying,LocalNetworkAccessChecks",
];

const profileOf = (display: Display): string => join(display.folder, "chromium");

function preferences({ zoom, bookmarks }: Desk, { urls, laterUrls = [] }: Launch): object {
  const level = { zoom_level: Math.log(zoom) / Math.log(1.2) };
  const zooms = [...urls, ...laterUrls].map((url) => [new URL(url).hostname, level]);
  return {
    bookmark_bar: { show_on_all_tabs: bookmarks },
    browser: { custom_chrome_frame: true, show_home_button: bookmarks },
    partition: { per_host_zoom_levels: { x: zoom === 1 ? {} : Object.fromEntries(zooms) } },
    safebrowsing: { enabled: false },
    signin: { allowed: false, allowed_on_next_startup: false },
    credentials_enable_service: false,
  };
}

export async function startChromium(display: Display, desk: Desk, launch: Launch): Promise<void> {
  const folder = join(profileOf(display), "Default");
  const group = (links = []) => ({ type: "folder", name: "Bookmarks", children: links });
  const links = BOOKMARKS.map((link) => ({ ...link, type: "url" }));
  const roots = { bookmark_bar: group(links), other: group(), synced: group() };
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, "Preferences"), JSON.stringify(preferences(desk, launch)));
  await writeFile(join(folder, "Bookmarks"), JSON.stringify({ version: 1, roots }));
  if (launch.authority) await trust(launch.authority, join(display.folder, ".pki/nssdb"));
  const proxy = [`--proxy-server=127.0.0.1:${launch.proxyPort}`, "--proxy-bypass-list=<-loopback>"];
  display.start("chromium", [
    ...FLAGS,
    `--user-data-dir=${profileOf(display)}`,
    `--force-device-scale-factor=${desk.scale}`,
    ...(desk.theme === "dark" ? ["--force-dark-mode"] : []),
    ...(launch.proxyPort ? proxy : []),
    ...launch.urls,
  ]);
}

/** Hands the address to the Chromium that is running. */
export function openChromiumWindow(display: Display, url: string): void {
  display.start("chromium", [
    ...FLAGS,
    `--user-data-dir=${profileOf(display)}`,
    "--new-window",
    url,
  ]);
}

export async function debuggingUrl(display: Display): Promise<string> {
  const file = join(profileOf(display), "DevToolsActivePort");
  const text = await until("Chromium's port", () => readFile(file, "utf8").catch(() => ""));
  return `http://127.0.0.1:${Number.parseInt(text, 10)}`;
}
