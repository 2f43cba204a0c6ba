import {
  createPrivateKey,
  generateKeyPairSync,
  hkdfSync,
  type KeyObject,
  randomBytes,
} from "node:crypto";
import { mkdir, readFile } from "node:fs/promises";
import { dirname } from "node:path";
import { z } from "zod";
import { writePrivateFile } from "./data-folder.ts";
import { errorCode, StartupError } from "./startup-error.ts";

const KeyFile = z.object({ secret: z.base64url().length(43), receiptKey: z.string() });
type KeyFile = z.infer<typeof KeyFile>;

/** One key for each purpose. None of them can be read from the database. */
export interface Keys {
  readonly fingerprints: Buffer;
  readonly pinPepper: Buffer;
  readonly browserCookies: Buffer;
  readonly staffCookies: Buffer;
  readonly guesses: Buffer;
  readonly phoneTokens: Buffer;
  readonly trial: Buffer;
  readonly cards: Buffer;
  readonly imeis: Buffer;
  readonly profiles: Buffer;
  readonly traces: Buffer;
  readonly signIns: Buffer;
  readonly mail: Buffer;
  /** For what verifiers on PostgreSQL keep of an open session. */
  readonly workspaces: Buffer;
  /** For the key files that shops had before they moved into a chain. */
  readonly formerKeys: Buffer;
  /** For codes that are short enough to type, and so to guess from a plain hash. */
  readonly codes: Buffer;
  readonly receipts: KeyObject;
  /** Ed25519, for the audit log's checkpoints. */
  readonly audit: KeyObject;
  /** Kept in the database to recognise these keys. It reveals nothing of them. */
  readonly check: string;
}

/** Before 32 bytes of seed, this makes an Ed25519 key in PKCS #8 (RFC 8410, section 7). */
const ED25519_PREFIX = Buffer.from("302e020100300506032b657004220420", "hex");

export function signingKeyFrom(seed: Buffer): KeyObject {
  const key = Buffer.concat([ED25519_PREFIX, seed]);
  return createPrivateKey({ key, format: "der", type: "pkcs8" });
}

function deriveKeys(file: KeyFile): Keys {
  const secret = Buffer.from(file.secret, "base64url");
  const derive = (purpose: string, salt = ""): Buffer =>
    Buffer.from(hkdfSync("sha256", secret, salt, `grainpass ${purpose}`, 32));
  return {
    fingerprints: derive("fingerprints"),
    pinPepper: derive("pin pepper"),
    browserCookies: derive("browser cookies"),
    staffCookies: derive("staff cookies"),
    guesses: derive("guesses"),
    phoneTokens: derive("phone tokens"),
    trial: derive("trial"),
    cards: derive("cards"),
    imeis: derive("imeis"),
    profiles: derive("profiles"),
    traces: derive("traces"),
    signIns: derive("sign-ins"),
    mail: derive("mail"),
    workspaces: derive("workspaces"),
    formerKeys: derive("former keys"),
    codes: derive("codes"),
    receipts: createPrivateKey(file.receiptKey),
    audit: signingKeyFrom(derive("audit")),
    check: derive("check", file.receiptKey).toString("hex"),
  };
}

export function parseKeys(keyFile: string): Keys {
  return deriveKeys(KeyFile.parse(JSON.parse(keyFile)));
}

/** Null if there is no such file. */
export async function readKeys(path: string): Promise<Keys | null> {
  try {
    return parseKeys(await readFile(path, "utf8"));
  } catch (error) {
    if (errorCode(error) === "ENOENT") return null;
    throw new StartupError(
      "wrong-keys",
      `The key file ${path} is damaged or unreadable. Check its owner, or restore it from a backup.`,
    );
  }
}

export async function createKeys(path: string): Promise<Keys> {
  const { privateKey } = generateKeyPairSync("ed25519");
  const file: KeyFile = {
    secret: randomBytes(32).toString("base64url"),
    receiptKey: privateKey.export({ type: "pkcs8", format: "pem" }).toString(),
  };
  try {
    await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    await writePrivateFile(path, `${JSON.stringify(file, null, 2)}\n`);
  } catch (error) {
    throw new StartupError(
      "unwritable-folder",
      `Cannot write the key file ${path} (${errorCode(error)}). Check its folder.`,
    );
  }
  return deriveKeys(file);
}
