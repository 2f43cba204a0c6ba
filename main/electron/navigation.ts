export type StaffPage = "cashier" | "kiosk" | "office";

/** A window is named after the page that it starts on. */
export type WindowName = "cashier" | "kiosk";

/** A kiosk's window may never become a cashier's. */
const PAGES: Record<WindowName, readonly StaffPage[]> = {
  cashier: ["cashier", "office"],
  kiosk: ["kiosk"],
};

export function pageUrl(staffUrl: string, page: StaffPage): string {
  return new URL(`/${page}/`, staffUrl).href;
}

/** Where the shell presents the pass of a verifier that it has started. */
export function passUrl(staffUrl: string): string {
  return new URL("/terminal-window", staffUrl).href;
}

/** Whether `url` is that page of this verifier. */
export function isPage(url: string, staffUrl: string, page: StaffPage): boolean {
  const actual = URL.parse(url);
  if (!actual) return false;
  actual.search = "";
  actual.hash = "";
  return actual.href === pageUrl(staffUrl, page);
}

export function mayShow(window: WindowName, url: string, staffUrl: string): boolean {
  return PAGES[window].some((page) => isPage(url, staffUrl, page));
}

/** Also true of a `blob:` address that one of the verifier's pages made. */
export function isFromVerifier(url: string, staffUrl: string): boolean {
  return URL.parse(url)?.origin === new URL(staffUrl).origin;
}
