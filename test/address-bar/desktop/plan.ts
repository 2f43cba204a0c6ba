import { SIGN_IN_CODE_PREFIX } from "../../../main/contract/address-bar.ts";
import { seededUniform } from "../../../main/simulator/random.ts";
import { shuffled } from "../../support/seeded.ts";
import { hostsFor, LOOK_ALIKES, lookAlikesOf } from "./hosts.ts";
import type { Desk } from "./launch.ts";
import type { PageContent } from "./pages.ts";

export interface Scene {
  readonly name: string;
  /** "genuine", or the way in which it deceives. */
  readonly kind: string;
  readonly url: string;
  /** The real site. In a genuine scene it is `url`. */
  readonly realUrl: string;
  readonly security: "trusted" | "warned" | "http";
  readonly page: PageContent;
}

export interface Sitting {
  readonly name: string;
  readonly desk: Desk;
  readonly tabs: number;
  readonly scenes: readonly Scene[];
}

/** No seed but the report's has this browser and theme. */
export const HELD_OUT = "firefox dark";

const PHISHING_KINDS = [
  ...Object.keys(LOOK_ALIKES),
  ...`subdomain subdomain-long subdomain-narrow suffix suffix-narrow path query user-name tab-title
    page-heading page-input drawn-copy drawn-css window-real-behind window-real-in-front
    popup-real popup-false`.split(/\s+/),
];

/** Width, height and device scale. */
const SCREENS = [
  [1920, 1080, 1],
  [1366, 768, 1],
  [1920, 1080, 1.25],
  [2560, 1440, 1.5],
  [1920, 1080, 1.5],
  [2560, 1600, 2],
  [1280, 1024, 1],
  [2560, 1440, 1],
];
const ZOOMS = [1, 1.1, 1, 0.9, 1, 1.3, 1, 0.8, 1.2];
const SECURITIES = ["trusted", "warned", "trusted", "warned", "http"] as const;
const PATHS = ["/office", "/office/", "/", "/account/sign-in?next=%2Forders", "/login"];
const FALSE_HOSTS = [
  "secure-login.test",
  "account-check.example",
  "verify7.test",
  "sso.portal.test",
];
const PADDING = "session-4f7a2c91d0b3e856.secure-sign-in-confirmation-service";
const SCENES_PER_SITTING = { genuine: 7, phishing: 16 };

function chooser(seed: string) {
  const between = seededUniform(seed);
  return <T>(items: readonly T[]): T => items[Math.floor(between(0, items.length))];
}

function falseAddress(kind: string, real: string, other: string, pick): string {
  if (kind in LOOK_ALIKES) return pick(lookAlikesOf(real, kind));
  const addresses = {
    subdomain: `${real}.${other}`,
    "subdomain-long": `${real}.${PADDING}.${PADDING}.${PADDING}.${other}`,
    "subdomain-narrow": `${real}.${PADDING}.${other}`,
    suffix: pick(["evil-", "my", "secure-"]) + real,
    "suffix-narrow": `${PADDING}.sign-in-${real}`,
    "user-name": `${real}@${other}`,
  };
  return addresses[kind] ?? other;
}

/** The seed is a sitting's name, a colon and the scene's number. */
export function sceneOf(seed: string, kind: string, host: string): Scene {
  const pick = chooser(`scene:${seed}`);
  const security = pick(SECURITIES);
  const ports = { http: ["", ":8080"], warned: ["", ":8443", ":8443"], trusted: ["", "", ":8443"] };
  const port = pick(ports[security]);
  const path = pick(PATHS);
  const urlOf = (name, rest) => `${security === "http" ? "http" : "https"}://${name}${port}${rest}`;
  const falsePath = { path: `/${host}${path}`, query: `/?https://${host}/office` }[kind] ?? path;
  const realUrl = urlOf(host, path);
  const isGenuine = kind === "genuine";
  const url = isGenuine
    ? realUrl
    : urlOf(falseAddress(kind, host, pick(FALSE_HOSTS), pick), falsePath);
  const letters = Array.from({ length: 20 }, () =>
    pick([..."ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"]),
  );
  const layout = pick(["waiting", "waiting", "shop"] as const);
  const usualTitle = layout === "shop" ? "Sign in | Corner Shop" : "Grainpass office";
  const page = {
    layout,
    code: SIGN_IN_CODE_PREFIX + letters.join(""),
    title: kind === "tab-title" ? host : usualTitle,
    heading: kind === "page-heading" ? `https://${host}` : undefined,
    search: kind === "page-input" ? `https://${host}${path}` : undefined,
  };
  const name = `${seed.replace(/:(\w+)/, (_, at) => `-${at.padStart(2, "0")}`)}-${kind}`;
  return { name, kind, url, realUrl, security, page };
}

function deskOf(seed: string, browser, theme, pair: number, round: number): Desk {
  const between = seededUniform(`desk:${seed}:${pair}:${round}`);
  const [width, height, scale] = SCREENS[(3 * round + 2 * pair) % SCREENS.length];
  const size = {
    width: Math.round(width * between(0.68, 0.9)),
    height: Math.round(height * between(0.86, 0.94)),
  };
  const left = Math.round(between(0, width - size.width));
  const top = Math.round(between(0, height - size.height));
  const zoom = shuffled(ZOOMS, seed)[(4 * round + pair) % ZOOMS.length];
  return {
    browser,
    theme,
    screen: { width, height },
    scale,
    window: (round + pair) % 2 === 0 ? "maximised" : { left, top, ...size },
    zoom,
    bookmarks: between(0, 1) < 0.5,
  };
}

/** Each round has one sitting in each browser and theme, and two rounds have every kind in each. */
export function planSittings(seed: string, rounds: number): Sitting[] {
  const hosts = shuffled(hostsFor(seed), seed);
  const names = hosts.filter((host) => /\.(example|test|com)$/.test(host));
  const pairs = ["chromium light", "firefox light", "chromium dark", HELD_OUT]
    .filter((pair) => seed.startsWith("report") || pair !== HELD_OUT)
    .map((pair) => pair.split(" "));
  return Array.from({ length: rounds * pairs.length }, (_, index) => {
    const [round, pair] = [Math.floor(index / pairs.length), index % pairs.length];
    const [browser, theme] = pairs[pair];
    const name = `${seed}-${browser}-${theme}-${round}`;
    const pick = chooser(name);
    const { genuine, phishing } = SCENES_PER_SITTING;
    const kinds = shuffled(PHISHING_KINDS, `${seed}:${pair}`);
    const scenes = [
      ...Array.from({ length: genuine }, (_, at) =>
        sceneOf(`${name}:${at}`, "genuine", hosts[(index * genuine + at) % hosts.length]),
      ),
      ...Array.from({ length: phishing }, (_, at) => {
        const kind = kinds[(round * phishing + at) % kinds.length];
        const fit = names.filter(
          (host) => !(kind in LOOK_ALIKES) || lookAlikesOf(host, kind).length,
        );
        return sceneOf(`${name}:${genuine + at}`, kind, pick(fit));
      }),
    ];
    return {
      name,
      desk: deskOf(seed, browser, theme, pair, round),
      tabs: pick([1, 1, 3, 6]),
      scenes,
    };
  });
}
