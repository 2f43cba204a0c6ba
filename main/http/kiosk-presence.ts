import { type Kiosk, noteKioskSeen } from "../store/kiosks.ts";
import type { Terminal } from "./terminal.ts";

/** Each note is a write to the disk, and a kiosk polls at every step of a session. */
const NOTE_EVERY_MS = 60_000;

const pollsOf = ({ id }: Kiosk): string => `kiosk ${id}`;

export function isConnected({ polls }: Terminal, kiosk: Kiosk): boolean {
  return polls.has(pollsOf(kiosk));
}

/** Counts the kiosk as connected for as long as `poll` takes. */
export async function whileConnected<T>(
  { polls, store, now, log }: Terminal,
  kiosk: Kiosk,
  poll: () => Promise<T>,
): Promise<T> {
  const key = pollsOf(kiosk);
  polls.set(key, (polls.get(key) ?? 0) + 1);
  try {
    if (Math.abs(now() - (kiosk.seenAtMs ?? 0)) >= NOTE_EVERY_MS) {
      // A full disk must not blank the screen.
      await noteKioskSeen(store.db, kiosk.id, now()).catch((error: unknown) =>
        log({ type: "request-failed", route: "/api/v1/kiosk", error }),
      );
    }
    return await poll();
  } finally {
    const left = (polls.get(key) ?? 1) - 1;
    if (left > 0) polls.set(key, left);
    else polls.delete(key);
  }
}
