import { randomUUID } from "node:crypto";
import { type Kiosk, noteKioskSeen } from "../store/kiosks.ts";
import type { Terminal } from "./terminal.ts";

/** Each note is a write to the disk, and a kiosk polls at every step of a session. */
const NOTE_EVERY_MS = 60_000;
/** Outlasts a long poll. If its verifier dies, a kiosk counts as connected for so long. */
const POLL_MS = 25_000;

const pollsOf = ({ id }: Kiosk): string => `kiosk ${id}`;

/** Tells whether a kiosk of the current shop has a poll waiting, at any verifier. */
export async function readPresence({
  polls,
  store,
  now,
}: Terminal): Promise<(kiosk: Kiosk) => boolean> {
  if (!store.cluster) return (kiosk) => polls.has(pollsOf(kiosk));
  const rows = await store.db
    .selectFrom("kiosk_polls")
    .select("kiosk_id")
    .where("until_ms", ">", Math.floor(now()))
    .execute();
  return ({ id }) => rows.some(({ kiosk_id }) => kiosk_id === id);
}

/** The result ends it. */
async function beginPresence(
  { polls, store, now }: Terminal,
  kiosk: Kiosk,
): Promise<() => Promise<unknown>> {
  if (store.cluster) {
    const row = { id: randomUUID(), kiosk_id: kiosk.id, until_ms: Math.floor(now() + POLL_MS) };
    await store.db.insertInto("kiosk_polls").values(row).execute();
    return () => store.db.deleteFrom("kiosk_polls").where("id", "=", row.id).execute();
  }
  const key = pollsOf(kiosk);
  polls.set(key, (polls.get(key) ?? 0) + 1);
  return async () => {
    const left = (polls.get(key) ?? 1) - 1;
    return left > 0 ? polls.set(key, left) : polls.delete(key);
  };
}

/** Counts the kiosk as connected for as long as `poll` takes. */
export async function whileConnected<T>(
  terminal: Terminal,
  kiosk: Kiosk,
  poll: () => Promise<T>,
): Promise<T> {
  const { store, now, log } = terminal;
  // A full disk must not blank the screen.
  const failed = (error: unknown): void =>
    log({ type: "request-failed", route: "/api/v1/kiosk", error });
  const endPresence = await beginPresence(terminal, kiosk).catch(failed);
  try {
    if (Math.abs(now() - (kiosk.seenAtMs ?? 0)) >= NOTE_EVERY_MS)
      await noteKioskSeen(store.db, kiosk.id, now()).catch(failed);
    return await poll();
  } finally {
    if (endPresence) await endPresence().catch(failed);
  }
}
