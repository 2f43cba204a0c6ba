import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Box, Size } from "./display.ts";
import { run } from "./programs.ts";

/** How one person's PC is set up. */
export interface Desk {
  readonly browser: "chromium" | "firefox";
  readonly theme: "light" | "dark";
  /** In the screen's own pixels, as is `window`. */
  readonly screen: Size;
  readonly scale: number;
  readonly window: Box | "maximised";
  readonly zoom: number;
  readonly bookmarks: boolean;
}

export interface Launch {
  /** One tab each. The first is in front. */
  readonly urls: readonly string[];
  /** Of a proxy on 127.0.0.1 that gets every request. Without it, reserved names are 127.0.0.1. */
  readonly proxyPort?: number;
  /** An authority to trust, as PEM. */
  readonly authority?: string;
  /** Addresses to be visited later, which have the desk's zoom too. */
  readonly laterUrls?: readonly string[];
  /** Firefox's exceptions: host:port to SHA-256 fingerprint. Chromium passes every warning. */
  readonly exceptions?: Readonly<Record<string, string>>;
}

export const BOOKMARKS = [
  "Rota",
  "Suppliers",
  "Mail",
  "intranet.example",
  "Stock 2026",
  "Bank",
].map((name, index) => ({ name, url: `https://bookmark${index}.example/` }));

/** Both browsers keep their authorities in an NSS database. */
export async function trust(authority: string, database: string): Promise<void> {
  await mkdir(database, { recursive: true });
  const [file, where] = [join(database, "authority.pem"), ["-d", `sql:${database}`]];
  await writeFile(file, authority);
  await run("certutil", ["-N", "--empty-password", ...where]);
  await run("certutil", ["-A", "-n", "Test", "-t", "C,,", "-i", file, ...where]);
}
