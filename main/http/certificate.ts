import { type Certificate, ensureSelfSigned } from "../network/self-signed.ts";
import type { Log } from "../store/events.ts";

export { DAY_MS } from "../network/identity.ts";
export { CERTIFICATE_FILE, type Certificate } from "../network/self-signed.ts";

/** The data folder's self-signed certificate, for one host. */
export async function ensureCertificate(
  dataDir: string,
  host: string,
  nowMs: number,
  log: Log,
): Promise<Certificate> {
  return (await ensureSelfSigned(dataDir, { needed: [host], spare: [] }, nowMs, log)).identity;
}
