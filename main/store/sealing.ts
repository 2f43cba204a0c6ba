import { randomBytes, subtle, type webcrypto } from "node:crypto";

const NONCE_BYTES = 12;

function importKey(key: Uint8Array): Promise<webcrypto.CryptoKey> {
  return subtle.importKey("raw", Uint8Array.from(key), "AES-GCM", false, ["encrypt", "decrypt"]);
}

/**
 * AES-256-GCM through WebCrypto, which works off the event loop. `place` names the row that will
 * hold the result, so that it cannot be opened after a move to another row.
 */
export async function seal(key: Uint8Array, place: string, plain: Uint8Array): Promise<Buffer> {
  const iv = randomBytes(NONCE_BYTES);
  const algorithm = { name: "AES-GCM", iv, additionalData: Buffer.from(place) };
  // WebCrypto refuses shared memory, which is what workers hand back.
  const sealed = await subtle.encrypt(algorithm, await importKey(key), new Uint8Array(plain));
  return Buffer.concat([iv, new Uint8Array(sealed)]);
}

/** Rejects if anything was changed. The result is shared memory, which workers read uncopied. */
export async function unseal(key: Uint8Array, place: string, sealed: Buffer): Promise<Uint8Array> {
  const bytes = sealed as Buffer<ArrayBuffer>;
  const iv = bytes.subarray(0, NONCE_BYTES);
  const algorithm = { name: "AES-GCM", iv, additionalData: Buffer.from(place) };
  const plain = await subtle.decrypt(algorithm, await importKey(key), bytes.subarray(NONCE_BYTES));
  const shared = new Uint8Array(new SharedArrayBuffer(plain.byteLength));
  shared.set(new Uint8Array(plain));
  return shared;
}
