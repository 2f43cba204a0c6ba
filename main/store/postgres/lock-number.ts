import { createHash } from "node:crypto";

/** Advisory locks and channels belong to the whole database, which may hold several chains. */
export function numberFor(schema: string, name: string): string {
  return createHash("sha256").update(`${schema}\n${name}`).digest().readBigInt64BE().toString();
}
