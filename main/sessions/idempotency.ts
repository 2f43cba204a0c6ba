import { createHmac } from "node:crypto";
import { DEFAULT_LANE, type StartSession } from "../contract/session.ts";
import type { Actor } from "../store/events.ts";
import { findKeyUse, type KeyDigest } from "../store/idempotency-keys.ts";
import type { Keys } from "../store/keys.ts";
import type { SessionRecord } from "./record.ts";
import { ok, type Result, refuse } from "./refusal.ts";
import type { Registry } from "./registry.ts";
import { startSession } from "./start.ts";

export interface Started {
  readonly session: SessionRecord;
  /** Whether an earlier request had started it. */
  readonly replayed: boolean;
}

/** Keyed, since a request holds a name and perhaps a PIN, and tills build keys from either. */
function digest(keys: Keys, actor: Actor, key: string, request: StartSession): KeyDigest {
  const hash = (...parts: unknown[]): string =>
    createHmac("sha256", keys.codes).update(JSON.stringify(parts)).digest("hex");
  const fields = Object.entries({ ...request, lane: request.lane ?? DEFAULT_LANE })
    .filter(([, value]) => value !== undefined)
    .sort(([a], [b]) => (a < b ? -1 : 1));
  return {
    keyHash: hash("idempotency key", actor, key),
    requestHash: hash("idempotent request", actor, key, fields),
  };
}

/** Starts a session unless this caller has started one under `key`. A refusal leaves the key free. */
export function startOnce(
  registry: Registry,
  request: StartSession,
  actor: Actor,
  key: string | undefined,
): Promise<Result<Started>> {
  const { store, now } = registry.context;
  async function start(idempotency?: KeyDigest): Promise<Result<Started>> {
    const started = await startSession(registry, request, actor, idempotency);
    return started.ok ? ok({ session: started.value, replayed: false }) : started;
  }
  if (key === undefined) return start();
  const idempotency = digest(store.keys, actor, key, request);
  return registry.keyTurns.run(idempotency.keyHash, async () => {
    const earlier = await findKeyUse(store.db, idempotency.keyHash, now());
    if (!earlier) return start(idempotency);
    if (earlier.requestHash !== idempotency.requestHash) return refuse("idempotency-key-reused");
    const session = await registry.find(earlier.sessionId);
    return session ? ok({ session, replayed: true }) : refuse("unknown-session");
  });
}
