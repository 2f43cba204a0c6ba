import type { Session } from "electron";
import { passUrl } from "./navigation.ts";
import type { Addresses } from "./supervisor.ts";

/** Earns the cookie with which a password alone signs in. No window sees the pass. */
export async function presentPass(
  session: Pick<Session, "fetch">,
  { staffUrl, terminalPass }: Addresses,
): Promise<void> {
  const body = new URLSearchParams({ pass: terminalPass });
  try {
    await session.fetch(passUrl(staffUrl), { method: "POST", body, credentials: "include" });
  } catch {
    // The verifier has ended again, and its next start brings another pass.
  }
}
