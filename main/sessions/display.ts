import type { KioskDisplay } from "../contract/terminal.ts";
import { findLastEnded } from "../store/sessions.ts";
import { drawChallenge, nextChallenge } from "./challenges.ts";
import type { SessionRecord } from "./record.ts";
import { ok, type Result, refuse } from "./refusal.ts";
import type { Registry } from "./registry.ts";

export interface LaneSnapshot {
  readonly version: number;
  readonly kioskConnected: boolean;
  /** The oldest open session, else the one that ended last. */
  readonly session: SessionRecord | null;
}

export async function readLane(registry: Registry, lane: string): Promise<LaneSnapshot> {
  // The version is read first: if it is stale by the end, the next poll returns at once.
  const { version, kioskConnected } = await registry.lanes.get(lane);
  const session =
    (await registry.queue(lane))[0] ??
    (await findLastEnded<SessionRecord>(registry.context.store.db, lane));
  return { version, kioskConnected, session };
}

/** The current challenge as a PNG. With `serial`, only if it is still that one. */
export async function challengePng(
  registry: Registry,
  id: string,
  serial?: number,
): Promise<Result<Uint8Array>> {
  const found = await registry.withLock(id, async ({ workspace: { shown } }) => {
    if (!shown || (serial !== undefined && serial !== shown.challenge.serial))
      return refuse("no-challenge");
    shown.png = shown.png.then((png) => png ?? drawChallenge(registry.context, shown.challenge));
    return ok({ drawing: shown.png });
  });
  if (!found.ok) return found;
  const png = await found.value.drawing;
  return png ? ok(png) : refuse("drawing-failed");
}

/** Notes the room that a lane's kiosk has, and replaces any challenge that no longer fits it. */
export async function setDisplay(
  registry: Registry,
  lane: string,
  display: KioskDisplay,
): Promise<void> {
  await registry.lanes.setDisplay(lane, display);
  for (const { id } of await registry.queue(lane)) {
    await registry.withLock(id, async ({ session, apply }) => {
      const { challenge } = session;
      if (!challenge || (challenge.width <= display.width && challenge.height <= display.height))
        return ok(session);
      // On a display below the smallest challenge, a new one would fit no better.
      const fresh = nextChallenge(session, display, registry.context.now());
      if (fresh.width === challenge.width && fresh.height === challenge.height) return ok(session);
      return apply({ type: "challenge-withdrawn", cause: "display-changed" }, "verifier");
    });
  }
}
