import { NOTABLE, TYPED_ACCOUNT, UTC_DAY } from "../../migrations/audit-index.ts";
import type { Migration } from "../../migrations/migration.ts";
import { SHOP_ID, TEXT } from "../columns.ts";

const SESSION = `${TEXT} not null references sessions on delete cascade`;
/** A trigger works on the tables, also for someone who has chosen no shop. */
const TRIGGER = "returns trigger language plpgsql set search_path from current";

export const SESSIONS: Migration = {
  name: "sessions and the audit log",
  statements: [
    // One NUL or half a surrogate pair, as in a till's reference, would make every field unreadable.
    String.raw`create function readable_json(text) returns json language sql immutable parallel safe
      return (case when strpos($1, '\u') = 0 then $1 else
        regexp_replace(replace($1, '\\', '\u005c'), '\\u(0000|d[89a-f]..)', '${"\uFFFD"}', 'g') end)::json`,
    // SQLite's two operators, which read JSON straight from text.
    `create function field_text(text, text) returns text language sql immutable parallel safe
      return readable_json($1) ->> $2`,
    `create function field_json(text, text) returns text language sql immutable parallel safe
      return (readable_json($1) -> $2)::text`,
    "create operator ->> (leftarg = text, rightarg = text, function = field_text)",
    "create operator -> (leftarg = text, rightarg = text, function = field_json)",
    `create table sessions (
      ${SHOP_ID}, id ${TEXT} primary key, token_hash ${TEXT} not null unique, account_id ${TEXT},
      lane ${TEXT} not null, state text not null, ended_at_ms bigint, record text not null)`,
    "create index sessions_by_lane on sessions (shop_id, lane, ended_at_ms)",
    "create index open_sessions on sessions (shop_id) where ended_at_ms is null",
    "create index sessions_by_account on sessions (account_id) where account_id is not null",
    `create index sessions_without_account on sessions ((${TYPED_ACCOUNT}))
      where account_id is null`,
    `create table challenges (payload_hash ${TEXT} primary key, session_id ${SESSION})`,
    "create index challenges_by_session on challenges (session_id)",
    `create table idempotency_keys (
      ${SHOP_ID}, key_hash ${TEXT} primary key, request_hash text not null,
      session_id ${SESSION} unique, expires_at_ms bigint not null)`,
    "create index idempotency_keys_by_expiry on idempotency_keys (shop_id, expires_at_ms)",
    `create table audit_events (
      ${SHOP_ID}, seq bigint not null, at_ms bigint not null, event ${TEXT} not null,
      actor ${TEXT} not null, session_id ${TEXT}, account_id ${TEXT}, lane ${TEXT},
      detail text not null, previous_hash text not null, hash text not null,
      primary key (shop_id, seq))`,
    "create index audit_events_by_session on audit_events (session_id, seq)",
    `create index audit_events_by_day on audit_events (shop_id, (${UTC_DAY}), seq)`,
    `create index audit_events_notable on audit_events (shop_id, seq)
      include (at_ms, event, actor, session_id, account_id, lane) where ${NOTABLE}`,
    // Triggers stop mistakes, not attackers. Only the seal's signature makes its anchor count.
    `create function keep_audit_rows() ${TRIGGER} as $$
      begin
        if tg_op = 'DELETE' then
          if old.seq <= (select (value -> 'anchor' ->> 'seq')::bigint from settings
            where shop_id = old.shop_id and name = 'chain') then return old; end if;
        end if;
        raise 'audit_events is append-only';
      end $$`,
    `create trigger audit_events_no_update before update on audit_events
      for each row execute function keep_audit_rows()`,
    `create trigger audit_events_no_delete before delete on audit_events
      for each row execute function keep_audit_rows()`,
    `create trigger audit_events_no_truncate before truncate on audit_events
      execute function keep_audit_rows()`,
    `create table session_index (
      ${SHOP_ID}, first_seq bigint not null, last_seq bigint not null, session_id ${SESSION} unique,
      started_at_ms bigint not null, ended_at_ms bigint, lane ${TEXT} not null,
      cashier ${TEXT} not null, account_id ${TEXT}, state text not null, retakes integer not null,
      primary key (shop_id, first_seq))`,
    "create index session_index_by_length on session_index (shop_id, (last_seq - first_seq))",
    `create function index_audit_row() ${TRIGGER} as $$
      begin
        if new.event = 'session-started' then
          insert into session_index
            select new.shop_id, new.seq, new.seq, id, new.at_ms, ended_at_ms, lane, new.actor,
              account_id, state, coalesce((record ->> 'retakes')::integer, 0)
            from sessions where id = new.session_id and shop_id = new.shop_id
            on conflict do nothing;
        else
          update session_index set last_seq = new.seq
            where session_id = new.session_id and shop_id = new.shop_id;
        end if;
        return null;
      end $$`,
    `create trigger session_index_step after insert on audit_events
      for each row when (new.session_id is not null) execute function index_audit_row()`,
    `create function index_session() ${TRIGGER} as $$
      begin
        update session_index
          set state = new.state, ended_at_ms = new.ended_at_ms,
            account_id = coalesce(new.account_id, account_id),
            retakes = coalesce((new.record ->> 'retakes')::integer, 0)
          where session_id = new.id;
        return null;
      end $$`,
    `create trigger session_index_state after update on sessions
      for each row when (old.ended_at_ms is null) execute function index_session()`,
  ],
};
