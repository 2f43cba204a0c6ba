import { createHash, createHmac, randomBytes, scrypt, timingSafeEqual } from "node:crypto";

interface Cost {
  readonly N: number;
  readonly r: number;
  readonly p: number;
}

/** 32 MB for each try. Every hash names its own cost, so this can rise. */
const PASSWORD_COST: Cost = { N: 2 ** 15, r: 8, p: 3 };
/** No cost could protect four digits. The pepper does that, and a queue waits for this hash. */
const PIN_COST: Cost = { N: 2 ** 15, r: 8, p: 1 };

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

async function slowHash(secret: Buffer, cost: Cost): Promise<string> {
  const salt = randomBytes(16);
  const hash = await stretch(secret, salt, cost);
  return ["scrypt", cost.N, cost.r, cost.p, salt.toString("hex"), hash.toString("hex")].join("$");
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
  return slowHash(peppered(pepper, pin), PIN_COST);
}

export function pinMatches(pepper: Buffer, pin: string, stored: string): Promise<boolean> {
  return matches(peppered(pepper, pin), stored);
}

export function hashPassword(password: string): Promise<string> {
  return slowHash(Buffer.from(password.normalize("NFKC")), PASSWORD_COST);
}

/** With nothing stored it takes just as long, so that the time does not tell which names exist. */
export async function passwordMatches(password: string, stored: string | null): Promise<boolean> {
  if (stored !== null) return matches(Buffer.from(password.normalize("NFKC")), stored);
  await hashPassword(password);
  return false;
}
