import "reflect-metadata";
import { KeyObject, subtle, X509Certificate } from "node:crypto";
import * as x509 from "@peculiar/x509";
import { DAY_MS } from "../../main/network/identity.ts";

const EC = { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" };
export const rsa = (modulusLength: number) => ({
  name: "RSASSA-PKCS1-v1_5",
  hash: "SHA-256",
  publicExponent: new Uint8Array([1, 0, 1]),
  modulusLength,
});

export interface Issued {
  readonly name: string;
  readonly keys: CryptoKeyPair;
  readonly cert: string;
  readonly key: string;
  readonly keyObject: KeyObject;
  readonly fingerprint: string;
}

interface Order {
  /** Without one, it is an authority. */
  readonly host?: string;
  readonly fromDays?: number;
  readonly toDays?: number;
  readonly algorithm?: object;
  readonly keys?: CryptoKeyPair;
  readonly usage?: string;
}

export async function issue(name: string, by: Issued | null, order: Order = {}): Promise<Issued> {
  const { host, fromDays = -1, toDays = 365, algorithm = EC } = order;
  const keys = order.keys ?? (await subtle.generateKey(algorithm, true, ["sign", "verify"]));
  const certificate = await x509.X509CertificateGenerator.create({
    subject: `CN=${name}`,
    issuer: `CN=${by?.name ?? name}`,
    notBefore: new Date(Date.now() + fromDays * DAY_MS),
    notAfter: new Date(Date.now() + toDays * DAY_MS),
    signingAlgorithm: EC,
    publicKey: keys.publicKey,
    signingKey: (by?.keys ?? keys).privateKey,
    extensions: host
      ? [
          new x509.SubjectAlternativeNameExtension([
            { type: /^[\d.]+$/.test(host) ? "ip" : "dns", value: host },
          ]),
          new x509.ExtendedKeyUsageExtension([order.usage ?? x509.ExtendedKeyUsage.serverAuth]),
        ]
      : [new x509.BasicConstraintsExtension(true, undefined, true)],
  });
  const keyObject = KeyObject.from(keys.privateKey);
  const parsed = new X509Certificate(Buffer.from(certificate.rawData));
  const key = keyObject.export({ type: "pkcs8", format: "pem" }).toString();
  return { name, keys, cert: `${parsed}`, key, keyObject, fingerprint: parsed.fingerprint256 };
}

export const ROOT = await issue("Test Root", null);
export const INTERMEDIATE = await issue("Test Authority", ROOT);

export function certificateFor(host: string, order: Order = {}): Promise<Issued> {
  return issue(host, INTERMEDIATE, { host, ...order });
}

export function uploadOf({ cert, key }: Pick<Issued, "cert" | "key">): { files: string[] } {
  return { files: [cert + INTERMEDIATE.cert, key].map((text) => btoa(text)) };
}
