import type { Schema } from "../store/schema.ts";

/**
 * SQLite's tables but for the settings, in the order in which they are added. The log comes before
 * its sessions, so that its trigger leaves `session_index` to be copied as it is. The chain's own
 * tables come last, so that other shops meet them for as short a time as can be.
 */
export const TABLES = [
  "api_keys",
  "staff",
  "sign_ins",
  "kiosks",
  "pairing_codes",
  "staff_phones",
  "staff_fingerprints",
  "recovery_codes",
  "audit_events",
  "sessions",
  "session_index",
  "challenges",
  "idempotency_keys",
  "tacs",
  "trace_digests",
  "accounts",
  "guesses",
  "cards",
  "bypass_codes",
  "photo_sign_ins",
  "phones",
  "browsers",
  "screenings",
  "imeis",
  "profiles",
  "fingerprints",
  "lookalikes",
  "digests",
  "fingerprint_data",
] as const satisfies readonly (keyof Schema)[];

export type TableName = (typeof TABLES)[number];
export type Row = Record<string, unknown>;

/** Each goes to the shop or to the chain, by its name. */
export const SETTINGS = "settings";

const BATCH_BYTES = 8_000_000;
/** The widest table then stays below PostgreSQL's limit of 65,535 parameters. */
const BATCH_ROWS = 1_000;

export function bytesOf(row: Row): number {
  let bytes = 0;
  for (const value of Object.values(row))
    bytes += typeof value === "string" || value instanceof Uint8Array ? value.length : 8;
  return bytes;
}

/** Bounded in bytes, since a fingerprint takes megabytes. */
export function* batchesOf<Item extends Row>(rows: Iterable<Item>): Generator<Item[], void> {
  let [batch, bytes] = [[] as Item[], 0];
  for (const row of rows) {
    bytes += bytesOf(row);
    if (batch.push(row) < BATCH_ROWS && bytes < BATCH_BYTES) continue;
    yield batch;
    [batch, bytes] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}
