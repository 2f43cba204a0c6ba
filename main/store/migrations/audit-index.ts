import type { Migration } from "./migration.ts";

/** An index serves only a query that spells its expression alike, so queries take these from here. */
export const UTC_DAY = "at_ms / 86400000";
export const TYPED_ACCOUNT = "record ->> 'account'";
/** All but the steps that most sessions take. An event of a new type is therefore notable. */
export const NOTABLE = `event not in ('session-started', 'claimed', 'confirmed', 'challenge-issued',
  'challenge-withdrawn', 'photo-received', 'photo-judged', 'pin-tried', 'pin-accepted',
  'state-changed', 'fingerprint-refined')`;

export const AUDIT_INDEX: Migration = {
  name: "finding audit rows",
  statements: [
    // Narrow, and in the order of the log, so that reading all of it takes milliseconds.
    `create table session_index (
      first_seq integer primary key, last_seq bigint not null,
      session_id text not null unique references sessions (id) on delete cascade,
      started_at_ms bigint not null, ended_at_ms bigint, lane text not null, cashier text not null,
      account_id text, state text not null, retakes integer not null)`,
    `insert into session_index
      select seq, (select max(seq) from audit_events where session_id = sessions.id), sessions.id,
        at_ms, ended_at_ms, sessions.lane, actor, sessions.account_id, state,
        coalesce(record ->> 'retakes', 0)
      from audit_events cross join sessions
      where event = 'session-started' and sessions.id = session_id
      on conflict do nothing`,
    "create index session_index_by_length on session_index (last_seq - first_seq)",
    `create trigger session_index_start after insert on audit_events
      when new.event = 'session-started' begin
        insert into session_index
          select new.seq, new.seq, id, new.at_ms, ended_at_ms, lane, new.actor, account_id, state,
            coalesce(record ->> 'retakes', 0)
          from sessions where id = new.session_id
          on conflict do nothing;
      end`,
    `create trigger session_index_step after insert on audit_events
      when new.session_id is not null begin
        update session_index set last_seq = new.seq where session_id = new.session_id;
      end`,
    `create trigger session_index_state after update on sessions
      when old.ended_at_ms is null begin
        update session_index
          set state = new.state, ended_at_ms = new.ended_at_ms,
            account_id = coalesce(new.account_id, account_id),
            retakes = coalesce(new.record ->> 'retakes', 0)
          where session_id = new.id;
      end`,
    // A first enrolment that failed has a name, but no account.
    `create index sessions_without_account on sessions (${TYPED_ACCOUNT}) where account_id is null`,
    `create index audit_events_by_day on audit_events (${UTC_DAY})`,
    `create index audit_events_notable
      on audit_events (seq, at_ms, event, actor, session_id, account_id, lane) where ${NOTABLE}`,
  ],
};
