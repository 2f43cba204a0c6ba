import { createHash, createHmac, randomBytes, scrypt, timingSafeEqual } from "node:crypto";
import { Mutex } from "async-mutex";

interface Cost {
  readonly N: number;
  readonly r: number;
  readonly p: number;
}

/**
 * One of the equivalent settings in OWASP's advice on password storage; it takes 32 MB. Every hash
 * names its own cost, so this can rise. No cost could protect four digits: the pepper does that.
 */
const COST: Cost = { N: 2 ** 15, r: 8, p: 3 };

/**
 * Hashes share Node's four pool threads with the photo decoder, and so get two at most. PINs have
 * their own, so that guesses at a password hold no customer up.
 */
const [pinTurns, passwordTurns] = [new Mutex(), new Mutex()];

/** 256 random bits, safe in a URL, a header or a cookie. */
export function newToken(): string {
  return randomBytes(32).toString("base64url");
}

/** A token is too random to guess, so a fast hash is enough. */
export function hashToken(token: string): string {
  return createHash("sha256").update(token).digest("hex");
}

function stretch(secret: Buffer, salt: Buffer, cost: Cost): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    scrypt(secret, salt, 32, { ...cost, maxmem: 256 * cost.N * cost.r }, (error, hash) =>
      error ? reject(error) : resolve(hash),
    );
  });
}

async function slowHash(secret: Buffer): Promise<string> {
  const salt = randomBytes(16);
  const hash = await stretch(secret, salt, COST);
  return ["scrypt", COST.N, COST.r, COST.p, salt.toString("hex"), hash.toString("hex")].join("$");
}

async function matches(secret: Buffer, stored: string): Promise<boolean> {
  const [scheme, N, r, p, salt, hash] = stored.split("$");
  if (scheme !== "scrypt" || !salt || !hash) throw new Error("A stored hash is damaged.");
  const cost = { N: Number(N), r: Number(r), p: Number(p) };
  const tried = await stretch(secret, Buffer.from(salt, "hex"), cost);
  return timingSafeEqual(tried, Buffer.from(hash, "hex"));
}

function peppered(pepper: Buffer, pin: string): Buffer {
  return createHmac("sha256", pepper).update(pin).digest();
}

export function hashPin(pepper: Buffer, pin: string): Promise<string> {
  return pinTurns.runExclusive(() => slowHash(peppered(pepper, pin)));
}

export function pinMatches(pepper: Buffer, pin: string, stored: string): Promise<boolean> {
  return pinTurns.runExclusive(() => matches(peppered(pepper, pin), stored));
}

export function hashPassword(password: string): Promise<string> {
  return passwordTurns.runExclusive(() => slowHash(Buffer.from(password.normalize("NFKC"))));
}

/** With nothing stored it takes just as long, so that the time does not tell which names exist. */
export async function passwordMatches(password: string, stored: string | null): Promise<boolean> {
  if (stored !== null)
    return passwordTurns.runExclusive(() =>
      matches(Buffer.from(password.normalize("NFKC")), stored),
    );
  await hashPassword(password);
  return false;
}
