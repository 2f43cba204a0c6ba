import "reflect-metadata";
import { createPrivateKey, KeyObject, subtle, X509Certificate } from "node:crypto";
import { readFile } from "node:fs/promises";
import { isIP } from "node:net";
import { join } from "node:path";
import * as x509 from "@peculiar/x509";
import { writePrivateFile } from "../store/data-folder.ts";
import type { Log } from "../store/events.ts";
import { covers, DAY_MS } from "./identity.ts";

export const CERTIFICATE_FILE = "phone-certificate.pem";
const PRIVATE_KEY_FILE = "phone-key.pem";

/** Apple refuses more than 825 days (support.apple.com/103769). */
const LIFETIME_MS = 820 * DAY_MS;
export const RENEW_BEFORE_MS: number = 30 * DAY_MS;
const ALGORITHM = { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" } as const;

/** In PEM, under the names that `tls` gives them. */
export interface Certificate {
  readonly cert: string;
  readonly key: string;
}

async function generate(hosts: readonly string[], nowMs: number): Promise<Certificate> {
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
      new x509.SubjectAlternativeNameExtension(
        hosts.map((value) => ({ type: isIP(value) ? "ip" : "dns", value })),
      ),
      await x509.SubjectKeyIdentifierExtension.create(keys.publicKey),
      // All have one subject. Without this, a proxy that trusts several would try only the first.
      await x509.AuthorityKeyIdentifierExtension.create(keys.publicKey),
    ],
  });
  const key = KeyObject.from(keys.privateKey).export({ type: "pkcs8", format: "pem" }).toString();
  return { cert: `${certificate.toString("pem")}\n`, key };
}

export interface SelfSigned {
  readonly identity: Certificate;
  readonly leaf: X509Certificate;
}

/** Null if it is missing or damaged. */
export async function readSelfSigned(dataDir: string): Promise<SelfSigned | null> {
  try {
    const cert = await readFile(join(dataDir, CERTIFICATE_FILE), "utf8");
    const key = await readFile(join(dataDir, PRIVATE_KEY_FILE), "utf8");
    const leaf = new X509Certificate(cert);
    return leaf.checkPrivateKey(createPrivateKey(key)) ? { identity: { cert, key }, leaf } : null;
  } catch {
    return null;
  }
}

export interface Hosts {
  /** Those in links. A certificate that lacks one is replaced. */
  readonly needed: readonly string[];
  /** Those that a new certificate names as well. */
  readonly spare: readonly string[];
}

export function stillServes({ leaf }: SelfSigned, { needed }: Hosts, nowMs: number): boolean {
  return (
    needed.every((host) => covers(leaf, host)) &&
    leaf.validFromDate.getTime() <= nowMs &&
    nowMs < leaf.validToDate.getTime() - RENEW_BEFORE_MS
  );
}

/** Keeps a certificate for as long as it can, since each new one makes every phone warn again. */
export async function ensureSelfSigned(
  dataDir: string,
  hosts: Hosts,
  nowMs: number,
  log: Log,
): Promise<SelfSigned> {
  const stored = await readSelfSigned(dataDir);
  if (stored && stillServes(stored, hosts, nowMs)) return stored;
  const names = [...new Set([...hosts.needed, ...hosts.spare])];
  const identity = await generate(names, nowMs);
  await writePrivateFile(join(dataDir, PRIVATE_KEY_FILE), identity.key);
  await writePrivateFile(join(dataDir, CERTIFICATE_FILE), identity.cert);
  log({ type: "certificate-generated", host: names.join(", ") });
  return { identity, leaf: new X509Certificate(identity.cert) };
}
