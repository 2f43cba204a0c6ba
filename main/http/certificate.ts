import "reflect-metadata";
import { createPrivateKey, KeyObject, subtle, X509Certificate } from "node:crypto";
import { readFile } from "node:fs/promises";
import { isIP } from "node:net";
import { join } from "node:path";
import * as x509 from "@peculiar/x509";
import { writePrivateFile } from "../store/data-folder.ts";
import type { Log } from "../store/events.ts";

export const CERTIFICATE_FILE = "phone-certificate.pem";
const PRIVATE_KEY_FILE = "phone-key.pem";

export const DAY_MS: number = 24 * 60 * 60 * 1000;
/** Apple refuses more than 825 days (support.apple.com/103769). */
const LIFETIME_MS = 820 * DAY_MS;
const RENEW_BEFORE_MS = 30 * DAY_MS;
const ALGORITHM = { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" } as const;

/** In PEM, under the names that `tls` gives them. */
export interface Certificate {
  readonly cert: string;
  readonly key: string;
}

async function generate(host: string, nowMs: number): Promise<Certificate> {
  const keys = await subtle.generateKey(ALGORITHM, true, ["sign", "verify"]);
  // A day early, for phones whose clocks run behind.
  const startMs = nowMs - DAY_MS;
  const certificate = await x509.X509CertificateGenerator.createSelfSigned({
    name: "CN=Grainpass terminal",
    notBefore: new Date(startMs),
    notAfter: new Date(startMs + LIFETIME_MS),
    signingAlgorithm: ALGORITHM,
    keys,
    extensions: [
      // Not an authority: a phone that comes to trust it can be fooled about no other site.
      new x509.BasicConstraintsExtension(false, undefined, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true),
      new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
      new x509.SubjectAlternativeNameExtension([{ type: isIP(host) ? "ip" : "dns", value: host }]),
      await x509.SubjectKeyIdentifierExtension.create(keys.publicKey),
    ],
  });
  const key = KeyObject.from(keys.privateKey).export({ type: "pkcs8", format: "pem" }).toString();
  return { cert: `${certificate.toString("pem")}\n`, key };
}

/** Null if it is missing, damaged, for another host or near its end. */
async function readUsable(
  dataDir: string,
  host: string,
  nowMs: number,
): Promise<Certificate | null> {
  try {
    const cert = await readFile(join(dataDir, CERTIFICATE_FILE), "utf8");
    const key = await readFile(join(dataDir, PRIVATE_KEY_FILE), "utf8");
    const parsed = new X509Certificate(cert);
    const namesHost = isIP(host) ? parsed.checkIP(host) : parsed.checkHost(host);
    const current =
      parsed.validFromDate.getTime() <= nowMs &&
      nowMs < parsed.validToDate.getTime() - RENEW_BEFORE_MS;
    return namesHost && current && parsed.checkPrivateKey(createPrivateKey(key))
      ? { cert, key }
      : null;
  } catch {
    return null;
  }
}

/** Keeps a certificate for as long as it can, since each new one makes every phone warn again. */
export async function ensureCertificate(
  dataDir: string,
  host: string,
  nowMs: number,
  log: Log,
): Promise<Certificate> {
  const stored = await readUsable(dataDir, host, nowMs);
  if (stored) return stored;
  const fresh = await generate(host, nowMs);
  await writePrivateFile(join(dataDir, PRIVATE_KEY_FILE), fresh.key);
  await writePrivateFile(join(dataDir, CERTIFICATE_FILE), fresh.cert);
  log({ type: "certificate-generated", host });
  return fresh;
}
