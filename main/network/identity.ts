import type { X509Certificate } from "node:crypto";
import { isIP } from "node:net";
import type { SecureContextOptions } from "node:tls";
import { z } from "zod";
import type { CertificateFacts } from "../contract/settings.ts";

export const DAY_MS: number = 24 * 60 * 60 * 1000;

/** A certificate with its private key: in PEM, or as a PKCS #12 file, which Node cannot take apart. */
export const TlsIdentity = z.union([
  z.object({ cert: z.string(), key: z.string() }),
  z.object({ pfx: z.base64(), passphrase: z.string() }),
]);
export type TlsIdentity = z.infer<typeof TlsIdentity>;

/** `setSecureContext` resets every option that it is not given, so the version goes along. */
export function secureContextOf(identity: TlsIdentity): SecureContextOptions {
  const secrets =
    "pfx" in identity ? { ...identity, pfx: Buffer.from(identity.pfx, "base64") } : identity;
  return { ...secrets, minVersion: "TLSv1.2" };
}

/** By browsers' rules: they ignore the subject's name, and know no wildcard within a label. */
export function covers(leaf: X509Certificate, host: string): boolean {
  const match = isIP(host)
    ? leaf.checkIP(host)
    : leaf.checkHost(host, { subject: "never", partialWildcards: false });
  return match !== undefined;
}

export function namesOf({ subjectAltName = "" }: X509Certificate): string[] {
  // Node escapes a comma within a name, so each one that is left is a separator.
  return subjectAltName
    .split(", ")
    .flatMap((entry) => /^(?:DNS|IP Address):(.+)$/.exec(entry)?.[1] ?? []);
}

export function factsOf(leaf: X509Certificate): CertificateFacts {
  const field = (name: string): string | undefined =>
    new RegExp(`^${name}=(.+)$`, "m").exec(leaf.issuer)?.[1]?.replace(/\\(.)/g, "$1");
  return {
    names: namesOf(leaf),
    issuer: field("O") ?? field("CN") ?? "an unnamed authority",
    validFromMs: leaf.validFromDate.getTime(),
    validToMs: leaf.validToDate.getTime(),
    fingerprint: leaf.fingerprint256,
  };
}
