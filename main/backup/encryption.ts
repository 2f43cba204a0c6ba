import {
  Decrypter,
  Encrypter,
  generateX25519Identity,
  identityToRecipient,
  Stanza,
} from "age-encryption";
import { BackupError } from "./error.ts";
import { damaged } from "./manifest.ts";
import type { BackupKey } from "./setting.ts";

export const AGE_SIGNATURE = "age-encryption.org/";
/** Carries the sealed identity in the header, so that the file and the passphrase are all it takes. */
const KEY_STANZA = "grainpass-key";

export interface PassphraseLock {
  readonly passphrase: string;
  readonly scryptLogN: number;
}

export type Lock = PassphraseLock | BackupKey;

type Bytes = ReadableStream<Uint8Array>;

function encrypterFor(lock: Lock): Encrypter {
  const encrypter = new Encrypter();
  if ("passphrase" in lock) {
    encrypter.setPassphrase(lock.passphrase.normalize("NFC"));
    encrypter.setScryptWorkFactor(lock.scryptLogN);
  } else {
    const sealed = new Stanza([KEY_STANZA], Buffer.from(lock.sealedIdentity, "base64"));
    encrypter.addRecipient(lock.recipient);
    encrypter.addRecipient({ wrapFileKey: () => [sealed] });
  }
  return encrypter;
}

/** Blocks its thread for the length of scrypt, as do the other two with a passphrase. */
export async function makeBackupKey(lock: PassphraseLock): Promise<BackupKey> {
  const identity = await generateX25519Identity();
  const sealed = await encrypterFor(lock).encrypt(`${identity}\n`);
  return {
    recipient: await identityToRecipient(identity),
    sealedIdentity: Buffer.from(sealed).toString("base64"),
  };
}

export function encrypt(plain: Bytes, lock: Lock): Promise<Bytes> {
  return encrypterFor(lock).encrypt(plain);
}

async function sealedIdentityIn(start: Uint8Array): Promise<Uint8Array | undefined> {
  let stanzas: Stanza[] | undefined;
  const reader = new Decrypter();
  reader.addIdentity({
    unwrapFileKey(found: Stanza[]): null {
      stanzas = found;
      return null;
    },
  });
  // This identity only looks, and so never fits.
  await reader.decryptHeader(start).catch(() => undefined);
  if (!stanzas) throw damaged("its encryption header cannot be read");
  return stanzas.find(({ args }) => args[0] === KEY_STANZA)?.body;
}

/** `start` is the file's first few kilobytes. */
export async function decrypt(file: Bytes, start: Uint8Array, passphrase: string): Promise<Bytes> {
  const sealedIdentity = await sealedIdentityIn(start);
  const byPassphrase = new Decrypter();
  byPassphrase.addPassphrase(passphrase.normalize("NFC"));
  try {
    if (!sealedIdentity) return await byPassphrase.decrypt(file);
    const byIdentity = new Decrypter();
    byIdentity.addIdentity((await byPassphrase.decrypt(sealedIdentity, "text")).trim());
    return await byIdentity.decrypt(file);
  } catch {
    throw new BackupError(
      "wrong-passphrase",
      "The passphrase is wrong, or the start of the backup is damaged. Use the one that was set when it was made.",
    );
  }
}
