import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Display } from "./display.ts";
import { BOOKMARKS, type Desk, type Launch, trust } from "./launch.ts";

const TURNED_OFF = `app.normandy.enabled app.update.auto browser.aboutwelcome.enabled
  browser.discovery.enabled browser.ml.enable browser.newtab.preload browser.newtabpage.enabled
  browser.preonboarding.enabled browser.region.update.enabled browser.search.update
  browser.newtabpage.activity-stream.asrouter.userprefs.cfr.features
  browser.safebrowsing.downloads.enabled browser.safebrowsing.malware.enabled
  browser.safebrowsing.phishing.enabled browser.shell.checkDefaultBrowser
  browser.topsites.contile.enabled browser.translations.enable browser.zoom.siteSpecific
  browser.pagethumbnails.enabled datareporting.healthreport.uploadEnabled
  datareporting.policy.dataSubmissionEnabled datareporting.usage.uploadEnabled
  dom.disable_open_during_load dom.ipc.processPrelaunch.enabled dom.push.connection.enabled
  dom.security.https_first extensions.getAddons.cache.enabled extensions.systemAddon.update.enabled
  extensions.update.enabled fission.autostart media.gmp-manager.updateEnabled
  messaging-system.rsexperimentloader.enabled network.auth.confirmAuth.enabled
  network.captive-portal-service.enabled network.connectivity-service.enabled
  network.http.http3.enable network.proxy.allow_bypass network.proxy.failover_direct
  toolkit.telemetry.enabled toolkit.telemetry.unified`.split(/\s+/);

/** Firefox zooms by these steps, and shows the figure inside the address bar. */
const ZOOM_STEPS = [0.8, 0.9, 1, 1.1, 1.2, 1.3, 1.5];
const SHA_256 = "OID.2.16.840.1.101.3.4.2.1";

function preferences(desk: Desk, { proxyPort }: Launch, bookmarksFile: string): object {
  return {
    ...Object.fromEntries(TURNED_OFF.map((name) => [name, false])),
    "network.dns.forceResolve": "127.0.0.1",
    "network.trr.mode": 5,
    "network.proxy.type": proxyPort ? 1 : 0,
    "network.proxy.http": "127.0.0.1",
    "network.proxy.http_port": proxyPort ?? 0,
    "network.proxy.ssl": "127.0.0.1",
    "network.proxy.ssl_port": proxyPort ?? 0,
    "network.proxy.allow_hijacking_localhost": true,
    "browser.startup.homepage_override.mstone": "ignore",
    "termsofuse.bypassNotification": true,
    "security.sandbox.warn_unprivileged_namespaces": false,
    "browser.pagethumbnails.capturing_disabled": true,
    "browser.link.open_newwindow": 2,
    "browser.tabs.inTitlebar": 1,
    "browser.bookmarks.file": bookmarksFile,
    "browser.places.importBookmarksHTML": true,
    "browser.toolbars.bookmarks.visibility": desk.bookmarks ? "always" : "never",
    "dom.ipc.processCount": 1,
    "layout.css.devPixelsPerPx": String(desk.scale),
    "ui.prefersReducedMotion": 1,
    "ui.systemUsesDarkTheme": Number(desk.theme === "dark"),
  };
}

/** Not under WebDriver, which paints the address bar in red stripes. */
export async function startFirefox(display: Display, desk: Desk, launch: Launch): Promise<void> {
  const profile = join(display.folder, "firefox");
  const write = (name, lines) => writeFile(join(profile, name), `${lines.join("\n")}\n`);
  await mkdir(profile);
  await write(
    "user.js",
    Object.entries(preferences(desk, launch, join(profile, "links.html"))).map(
      ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});`,
    ),
  );
  await write("links.html", [
    '<!DOCTYPE NETSCAPE-Bookmark-file-1><DL><DT><H3 PERSONAL_TOOLBAR_FOLDER="true">Bar</H3><DL>',
    ...BOOKMARKS.map(({ name, url }) => `<DT><A HREF="${url}">${name}</A>`),
    "</DL></DL>",
  ]);
  await write(
    "cert_override.txt",
    Object.entries(launch.exceptions ?? {}).map(
      ([site, hash]) => `${site}:\t${SHA_256}\t${hash}\t`,
    ),
  );
  if (launch.authority) await trust(launch.authority, profile);
  display.start("firefox-esr", ["--no-remote", "--profile", profile, ...launch.urls], {
    GTK_THEME: desk.theme === "dark" ? "Adwaita:dark" : "Adwaita",
    // Both looks are common: tabs in the title bar, and tabs below one.
    MOZ_GTK_TITLEBAR_DECORATION: desk.window === "maximised" ? "client" : "none",
    MOZ_CRASHREPORTER_DISABLE: "1",
  });
}

export async function zoomFirefox(display: Display, zoom: number): Promise<void> {
  if (!ZOOM_STEPS.includes(zoom)) throw new Error(`Firefox zooms to ${ZOOM_STEPS.join(", ")}.`);
  const steps = ZOOM_STEPS.indexOf(zoom) - ZOOM_STEPS.indexOf(1);
  const keys = Array(Math.abs(steps)).fill(steps > 0 ? "ctrl+equal" : "ctrl+minus");
  if (steps !== 0) await display.xdotool("key", "--delay", 200, ...keys);
}
