import type { X509Certificate } from "node:crypto";
import type { Problem } from "../contract/settings.ts";
import { covers, namesOf } from "./identity.ts";

const PROBLEMS = {
  "no-certificate": [
    "No certificate was found in these files.",
    "Choose the certificate that the authority sent, often fullchain.pem or a .crt file, not the request (.csr).",
  ],
  "no-key": [
    "No private key was found in these files.",
    "Add the key that was made with the certificate, often privkey.pem or a .key file.",
  ],
  "damaged-file": ["A file is cut off or damaged.", "Save or download it again."],
  "too-many-certificates": [
    "A file is far larger than one certificate with its chain and key.",
    "Leave out any bundle of root authorities.",
  ],
  "passphrase-needed": ["The private key is protected by a passphrase.", "Give the passphrase."],
  "wrong-passphrase": ["The passphrase does not open the private key.", "Type it again."],
  "unreadable-pfx": [
    "The .pfx file is damaged, lacks its key, or uses an old kind of encryption.",
    "Export it again with its key and AES-256, or convert it: openssl pkcs12 -legacy -in FILE.pfx -noenc -out shop.pem",
  ],
  "key-mismatch": [
    "The private key does not belong to the certificate.",
    "Use the key that was made with this certificate's request.",
  ],
  "unsuitable-certificate": [
    "Phones do not accept this kind of certificate.",
    "Get a web server certificate, signed with SHA-256, for an RSA key of 2048 bits or more or a P-256 or P-384 key.",
  ],
} as const;

export function certificateProblem(code: keyof typeof PROBLEMS): Problem {
  const [summary, remedy] = PROBLEMS[code];
  return { code, summary, remedy };
}

export function dayOf(date: Date): string {
  return date.toLocaleDateString("en-GB", { dateStyle: "long", timeZone: "UTC" });
}

/** Why a sound certificate cannot serve `host` now, or null if it can. */
export function unfitness(leaf: X509Certificate, host: string, nowMs: number): Problem | null {
  if (nowMs > leaf.validToDate.getTime()) {
    return {
      code: "certificate-expired",
      summary: `The certificate expired on ${dayOf(leaf.validToDate)}.`,
      remedy: "Renew it, and install the new one in Settings.",
    };
  }
  if (nowMs < leaf.validFromDate.getTime()) {
    return {
      code: "certificate-not-yet-valid",
      summary: `The certificate is not valid until ${leaf.validFromDate.toUTCString()}.`,
      remedy: "Check this machine's clock, or wait until then.",
    };
  }
  if (covers(leaf, host)) return null;
  const names = namesOf(leaf).join(", ") || "no host name";
  return {
    code: "certificate-wrong-host",
    summary: `The certificate is for ${names}, but the phones' links name ${host}.`,
    remedy: `Set the host name in Settings to match the certificate, or get one for ${host}.`,
  };
}
