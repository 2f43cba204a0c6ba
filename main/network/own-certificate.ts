import { type KeyObject, X509Certificate } from "node:crypto";
import { Socket } from "node:net";
import { createSecureContext, TLSSocket } from "node:tls";
import type { Problem } from "../contract/settings.ts";
import { type Part, partsOf } from "./certificate-parts.ts";
import { certificateProblem } from "./certificate-problems.ts";
import { secureContextOf, type TlsIdentity } from "./identity.ts";

/** A certificate that the shop has brought. */
export interface OwnCertificate {
  readonly identity: TlsIdentity;
  readonly leaf: X509Certificate;
}

export type Reading =
  | { readonly ok: true; readonly own: OwnCertificate }
  | { readonly ok: false; readonly problem: Problem };

const SERVER_AUTH = "1.3.6.1.5.5.7.3.1";
const BROWSER_CURVES = ["prime256v1", "secp384r1"];

function refuse(code: Parameters<typeof certificateProblem>[0]): Reading {
  return { ok: false, problem: certificateProblem(code) };
}

function suitsBrowsers({ publicKey, keyUsage }: X509Certificate): boolean {
  const { modulusLength = 0, namedCurve = "" } = publicKey.asymmetricKeyDetails ?? {};
  const strong =
    publicKey.asymmetricKeyType === "rsa"
      ? modulusLength >= 2048
      : BROWSER_CURVES.includes(namedCurve);
  return strong && (keyUsage?.includes(SERVER_AUTH) ?? true);
}

/** Loads it as a listener will, so that nothing is accepted here and then fails there. */
export function loadIdentity(identity: TlsIdentity): Reading {
  try {
    const secureContext = createSecureContext(secureContextOf(identity));
    const socket = new TLSSocket(new Socket(), { secureContext });
    const raw = socket.getX509Certificate()?.raw;
    socket.destroy();
    if (!raw) return refuse("no-certificate");
    const leaf = new X509Certificate(raw);
    return suitsBrowsers(leaf)
      ? { ok: true, own: { identity, leaf } }
      : refuse("unsuitable-certificate");
  } catch (error) {
    if (!("pfx" in identity)) return refuse("unsuitable-certificate");
    // OpenSSL gives this error no code.
    if (!/mac verify failure/i.test(String(error))) return refuse("unreadable-pfx");
    return refuse(identity.passphrase ? "wrong-passphrase" : "passphrase-needed");
  }
}

/** From the leaf upwards. A certificate that has no place in the chain is left out. */
function chainFrom(leaf: X509Certificate, all: readonly X509Certificate[]): X509Certificate[] {
  const chain = [leaf];
  // The loop goes on to each issuer that it adds.
  for (const link of chain) {
    const issuer = all.find(
      (other) => link.checkIssued(other) && !chain.some(({ raw }) => raw.equals(other.raw)),
    );
    if (issuer) chain.push(issuer);
  }
  return chain;
}

function assemble(certificates: readonly X509Certificate[], keys: readonly KeyObject[]): Reading {
  // A renewal may keep the key, so of several that fit it the latest is meant.
  const latestFirst = certificates.toSorted((a, b) => +b.validToDate - +a.validToDate);
  const authoritiesLast = latestFirst.toSorted((a, b) => Number(a.ca) - Number(b.ca));
  for (const leaf of authoritiesLast) {
    const key = keys.find((one) => leaf.checkPrivateKey(one));
    if (!key) continue;
    return loadIdentity({
      cert: chainFrom(leaf, latestFirst).join(""),
      key: key.export({ type: "pkcs8", format: "pem" }).toString(),
    });
  }
  return refuse("key-mismatch");
}

/** Finds one certificate with its chain and its key, however they are spread over the files. */
export function readOwnCertificate(files: readonly Buffer[], passphrase = ""): Reading {
  const parts: Part[] = [];
  for (const file of files) {
    const found = partsOf(file, passphrase);
    if (!found) return refuse("too-many-certificates");
    parts.push(...found);
  }
  if (parts.some(({ kind }) => kind === "damaged")) return refuse("damaged-file");
  const pfx = parts.find((part) => part.kind === "pfx");
  if (pfx) return loadIdentity({ pfx: pfx.bytes.toString("base64"), passphrase });
  const certificates = parts.flatMap((part) => ("certificate" in part ? [part.certificate] : []));
  const keys = parts.flatMap((part) => ("key" in part ? [part.key] : []));
  if (certificates.length === 0) return refuse("no-certificate");
  if (keys.length > 0) return assemble(certificates, keys);
  if (!parts.some(({ kind }) => kind === "locked")) return refuse("no-key");
  return refuse(passphrase ? "wrong-passphrase" : "passphrase-needed");
}
