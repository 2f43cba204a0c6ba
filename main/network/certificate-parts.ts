import "reflect-metadata";
import { createPrivateKey, type KeyObject, X509Certificate } from "node:crypto";
import { X509Certificates } from "@peculiar/x509";
import { errorCode } from "../store/startup-error.ts";

/** One thing that a file holds. */
export type Part =
  | { readonly kind: "certificate"; readonly certificate: X509Certificate }
  | { readonly kind: "key"; readonly key: KeyObject }
  | { readonly kind: "pfx"; readonly bytes: Buffer }
  /** A key that the passphrase did not open. */
  | { readonly kind: "locked" }
  /** A PEM block that is cut off or garbled. */
  | { readonly kind: "damaged" };

/** Beyond any real chain. It bounds the time that one upload can hold the event loop. */
export const MAX_PARTS_PER_FILE = 12;

function attempt<Value>(read: () => Value): Value | null {
  try {
    return read();
  } catch {
    return null;
  }
}

/** Windows PowerShell writes UTF-16 where output is sent to a file. */
function textOf(bytes: Buffer): string {
  const mark = bytes.toString("hex", 0, 2);
  const encoding = mark === "fffe" ? "utf-16le" : mark === "feff" ? "utf-16be" : "utf-8";
  return new TextDecoder(encoding).decode(bytes);
}

function certificatesIn(der: Buffer): Part[] | null {
  const bundled = (): X509Certificate[] =>
    [...new X509Certificates(new Uint8Array(der))].map(
      ({ rawData }) => new X509Certificate(Buffer.from(rawData)),
    );
  // Windows and some authorities hand out a chain as PKCS #7.
  const found = attempt(() => [new X509Certificate(der)]) ?? attempt(bundled);
  return found?.map((certificate) => ({ kind: "certificate", certificate })) ?? null;
}

/** PKCS #12 opens with a sequence whose first member is the version, 3 (RFC 7292, section 4). */
function isPfx(bytes: Buffer): boolean {
  return /^30(80|81..|82....|83......)020103/.test(bytes.toString("hex", 0, 8));
}

function derParts(key: Buffer, passphrase: string): Part[] {
  if (isPfx(key)) return [{ kind: "pfx", bytes: key }];
  for (const type of ["pkcs8", "pkcs1", "sec1"] as const) {
    try {
      return [{ kind: "key", key: createPrivateKey({ key, format: "der", type }) }];
    } catch (error) {
      if (errorCode(error) !== "ERR_MISSING_PASSPHRASE") continue;
      const opened = attempt(() => createPrivateKey({ key, format: "der", type, passphrase }));
      return [opened ? { kind: "key", key: opened } : { kind: "locked" }];
    }
  }
  return certificatesIn(key) ?? [];
}

function blockParts(block: string, passphrase: string): Part[] {
  const [, label = "", body = ""] = /^([A-Z\d ]+)-----([\s\S]*?)-----END \1-----/.exec(block) ?? [];
  if (label === "") return [{ kind: "damaged" }];
  // Mail and web forms indent the lines, or join them.
  const base64 = body.replace(/(Proc-Type|DEK-Info): *\S+/g, "").replace(/\s/g, "");
  if (/(CERTIFICATE|PKCS7)$/.test(label))
    return certificatesIn(Buffer.from(base64, "base64")) ?? [{ kind: "damaged" }];
  if (!label.endsWith("PRIVATE KEY")) return [];
  const cipher = /DEK-Info: *\S+/.exec(body)?.[0];
  const headers = cipher ? `Proc-Type: 4,ENCRYPTED\n${cipher}\n\n` : "";
  const lines = base64.replace(/.{1,64}/g, "$&\n");
  const pem = `-----BEGIN ${label}-----\n${headers}${lines}-----END ${label}-----\n`;
  const key = attempt(() => createPrivateKey({ key: pem, passphrase }));
  if (key) return [{ kind: "key", key }];
  return [{ kind: cipher || label.startsWith("ENCRYPTED") ? "locked" : "damaged" }];
}

/** Whatever a file's name or encoding. Null if it holds too much. */
export function partsOf(bytes: Buffer, passphrase: string): Part[] | null {
  const [, ...blocks] = textOf(bytes).split("-----BEGIN ");
  if (blocks.length > MAX_PARTS_PER_FILE) return null;
  return blocks.length > 0
    ? blocks.flatMap((block) => blockParts(block, passphrase))
    : derParts(bytes, passphrase);
}
