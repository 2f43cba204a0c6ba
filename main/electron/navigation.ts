export type StaffPage = "cashier" | "kiosk";

export function pageUrl(staffUrl: string, page: StaffPage): string {
  return new URL(`/${page}/`, staffUrl).href;
}

/** Whether `url` is that page of this verifier. A kiosk's window may never become a cashier's. */
export function isPage(url: string, staffUrl: string, page: StaffPage): boolean {
  const actual = URL.parse(url);
  if (!actual) return false;
  actual.search = "";
  actual.hash = "";
  return actual.href === pageUrl(staffUrl, page);
}
