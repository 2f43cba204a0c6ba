import { createPublicKey, type KeyObject, sign, verify } from "node:crypto";

const SIGNED = /^(\{.*),"signature":"([\w-]{86})"\}$/s;

/** One line of JSON, whose last member is the Ed25519 signature of the line without that member. */
export function signLine(key: KeyObject, record: { readonly type: string }): string {
  const text = JSON.stringify(record);
  const signature = sign(null, Buffer.from(text), key).toString("base64url");
  return `${text.slice(0, -1)},"signature":"${signature}"}`;
}

/** Null unless `key` signed the line. */
export function readSignedRecord(key: KeyObject, line: string): { readonly type: string } | null {
  const [, start, signature] = SIGNED.exec(line) ?? [];
  if (start === undefined || signature === undefined) return null;
  const text = `${start}}`;
  if (!verify(null, Buffer.from(text), key, Buffer.from(signature, "base64url"))) return null;
  return JSON.parse(text);
}

/** Null unless `key` signed the line as a record of this type, so that none can pose as another. */
export function readSignedLine<Signed extends { readonly type: string }>(
  key: KeyObject,
  type: Signed["type"],
  line: string,
): Signed | null {
  const record = readSignedRecord(key, line);
  return record?.type === type ? (record as Signed) : null;
}

export function publicKeyPem(key: KeyObject): string {
  return createPublicKey(key).export({ type: "spki", format: "pem" }).toString();
}
