import type { Migration } from "./migration.ts";

export const RETENTION: Migration = {
  name: "checkpoints and retention",
  statements: [
    // Triggers stop mistakes, not attackers. Only the seal's signature makes its anchor count.
    "drop trigger audit_events_no_delete",
    `create trigger audit_events_no_delete before delete on audit_events
      when old.seq > coalesce(
        (select value ->> '$.anchor.seq' from settings where name = 'chain'), 0)
      begin select raise(abort, 'audit_events is append-only'); end`,
    // "insert or replace" deletes a row without setting off the trigger above.
    `create trigger audit_events_no_replace before insert on audit_events
      when exists (select 1 from audit_events where seq = new.seq)
      begin select raise(abort, 'audit_events is append-only'); end`,
    // Without it, deleting one session reads every challenge.
    "create index challenges_by_session on challenges (session_id)",
  ],
};
