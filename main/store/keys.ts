import {
  createPrivateKey,
  generateKeyPairSync,
  hkdfSync,
  type KeyObject,
  randomBytes,
} from "node:crypto";
import { readFile } from "node:fs/promises";
import { z } from "zod";
import { writePrivateFile } from "./data-folder.ts";
import { errorCode, StartupError } from "./startup-error.ts";

const KeyFile = z.object({ secret: z.base64url().length(43), receiptKey: z.string() });
type KeyFile = z.infer<typeof KeyFile>;

/** One key for each purpose. None of them is in the database. */
export interface Keys {
  readonly fingerprints: Buffer;
  readonly pinPepper: Buffer;
  readonly browserCookies: Buffer;
  readonly staffCookies: Buffer;
  readonly guesses: Buffer;
  readonly phoneTokens: Buffer;
  readonly trial: Buffer;
  readonly receipts: KeyObject;
  /** Kept in the database to recognise these keys. It reveals nothing of them. */
  readonly check: string;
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
    receipts: createPrivateKey(file.receiptKey),
    check: derive("check", file.receiptKey).toString("hex"),
  };
}

/** Null if there is no such file. */
export async function readKeys(path: string): Promise<Keys | null> {
  try {
    return deriveKeys(KeyFile.parse(JSON.parse(await readFile(path, "utf8"))));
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
  await writePrivateFile(path, `${JSON.stringify(file, null, 2)}\n`);
  return deriveKeys(file);
}
