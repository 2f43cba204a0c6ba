import { sql } from "kysely";
import { AUDIT_INDEX } from "./migrations/audit-index.ts";
import { CARDS } from "./migrations/cards.ts";
import { COUNTER } from "./migrations/counter.ts";
import { CUSTOMER_DETAILS } from "./migrations/customer-details.ts";
import { DIGESTS } from "./migrations/digests.ts";
import { IMEIS } from "./migrations/imeis.ts";
import type { Migration } from "./migrations/migration.ts";
import { PHOTO_SIGN_INS } from "./migrations/photo-sign-ins.ts";
import { PROFILES } from "./migrations/profiles.ts";
import { RETENTION } from "./migrations/retention.ts";
import { SCREENINGS } from "./migrations/screenings.ts";
import { TEAM } from "./migrations/team.ts";
import { TRACES } from "./migrations/traces.ts";
import type { Db } from "./schema.ts";
import { StartupError } from "./startup-error.ts";

export type { Migration };

/** Add to the end only: a database's version is the number of these that it has had. */
export const MIGRATIONS: readonly Migration[] = [
  {
    name: "settings and access",
    statements: [
      "create table settings (name text primary key, value text not null)",
      `create table api_keys (
        id text primary key, name text not null, token_hash text not null unique,
        created_at_ms bigint not null)`,
      `create table staff (
        id text primary key, name text not null unique, role text not null,
        password_hash text not null, created_at_ms bigint not null)`,
      `create table sign_ins (
        token_hash text primary key,
        staff_id text not null references staff (id) on delete cascade,
        expires_at_ms bigint not null)`,
      `create table kiosks (
        id text primary key, lane text not null, token_hash text not null unique,
        created_at_ms bigint not null)`,
    ],
  },
  {
    name: "accounts and phones",
    statements: [
      `create table accounts (
        id text primary key, name text not null unique, pin_hash text not null,
        created_at_ms bigint not null)`,
      `create table phones (
        id text primary key,
        account_id text not null references accounts (id) on delete cascade,
        created_at_ms bigint not null)`,
      "create index phones_by_account on phones (account_id)",
      `create table browsers (
        phone_id text not null references phones (id) on delete cascade,
        browser_hash text not null, used_at_ms bigint not null,
        primary key (phone_id, browser_hash))`,
      "create index browsers_by_hash on browsers (browser_hash)",
      `create table fingerprints (
        id text primary key,
        phone_id text not null references phones (id) on delete cascade,
        width integer not null, height integer not null,
        created_at_ms bigint not null, used_at_ms bigint not null)`,
      "create index fingerprints_by_phone on fingerprints (phone_id)",
      "create index fingerprints_by_size on fingerprints (width, height, created_at_ms)",
      // A table of its own, since SQLite rewrites a whole row to change one column.
      `create table fingerprint_data (
        fingerprint_id text primary key references fingerprints (id) on delete cascade,
        revision integer not null, sealed blob not null)`,
      `create table lookalikes (
        fingerprint_id text not null references fingerprints (id) on delete cascade,
        lookalike_id text not null references fingerprints (id) on delete cascade,
        primary key (fingerprint_id, lookalike_id))`,
    ],
  },
  {
    name: "sessions and the audit log",
    statements: [
      `create table sessions (
        id text primary key, token_hash text not null unique, account_id text,
        lane text not null, state text not null, ended_at_ms bigint, record text not null)`,
      "create index sessions_by_lane on sessions (lane, ended_at_ms)",
      "create index open_sessions on sessions (id) where ended_at_ms is null",
      `create table challenges (
        payload_hash text primary key,
        session_id text not null references sessions (id) on delete cascade)`,
      // No foreign keys: a row must outlive the account and the session that it names.
      `create table audit_events (
        seq integer primary key, at_ms bigint not null, event text not null, actor text not null,
        session_id text, account_id text, lane text, detail text not null,
        previous_hash text not null, hash text not null)`,
      "create index audit_events_by_session on audit_events (session_id)",
      `create trigger audit_events_no_update before update on audit_events
        begin select raise(abort, 'audit_events is append-only'); end`,
      `create trigger audit_events_no_delete before delete on audit_events
        begin select raise(abort, 'audit_events is append-only'); end`,
    ],
  },
  {
    name: "wrong PINs and passwords",
    statements: [
      `create table guesses (
        subject text primary key, wrong integer not null, last_at_ms bigint not null,
        next_at_ms bigint)`,
    ],
  },
  CARDS,
  AUDIT_INDEX,
  RETENTION,
  CUSTOMER_DETAILS,
  COUNTER,
  TEAM,
  SCREENINGS,
  PROFILES,
  DIGESTS,
  TRACES,
  IMEIS,
  PHOTO_SIGN_INS,
];

export function requireKnownVersion(version: number, migrations: readonly Migration[]): void {
  if (version <= migrations.length) return;
  throw new StartupError(
    "newer-database",
    `The database was written by a newer Grainpass (schema ${version}; this one knows ` +
      `${migrations.length}). Update Grainpass, or restore a backup.`,
  );
}

/** Applies the missing migrations, all or none. */
export async function migrate(db: Db, migrations: readonly Migration[]): Promise<void> {
  await db.transaction().execute(async (tx) => {
    const { rows } = await sql<{ user_version: number }>`pragma user_version`.execute(tx);
    const version = rows[0]?.user_version ?? 0;
    if (version === migrations.length) return;
    requireKnownVersion(version, migrations);
    for (const { statements } of migrations.slice(version)) {
      for (const statement of statements) await sql.raw(statement).execute(tx);
    }
    await sql`pragma user_version = ${sql.lit(migrations.length)}`.execute(tx);
  });
}
