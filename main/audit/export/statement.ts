import { createPublicKey, hash, type KeyObject } from "node:crypto";
import type { AuditFilter } from "../../contract/audit-filter.ts";
import type { ChainReport } from "../../contract/audit-proof.ts";

export const STATEMENT_TYPE = "grainpass-audit-export";

/** The signed last line of a JSON Lines export. */
export interface Statement {
  readonly type: typeof STATEMENT_TYPE;
  readonly version: 1;
  readonly keyId: string;
  /** The name, which a manager chooses. */
  readonly shop: string;
  /** Only in a chain, whose shops all sign their exports with one key. */
  readonly shopId?: string;
  readonly timeZone: string;
  readonly exportedAtMs: number;
  readonly filter: AuditFilter;
  readonly rows: number;
  /** Of all the lines before this one, each with its line feed. */
  readonly sha256: string;
  /** On the whole log, from the reading that gave these rows. */
  readonly log: ChainReport;
}

/** The SHA-256 of the public key in DER. */
export function keyIdOf(key: KeyObject): string {
  const publicKey = key.type === "public" ? key : createPublicKey(key);
  return hash("sha256", publicKey.export({ type: "spki", format: "der" }));
}
