import type { ImeiScanReply } from "../../contract/imei.ts";
import { isImeiBarcode } from "../../screening/imei/number.ts";
import type { Actor } from "../../store/events.ts";
import type { Awaitable } from "../lane-board.ts";
import { type SessionRecord, screeningStepOf } from "../record.ts";
import type { Registry } from "../registry.ts";
import { answerTask } from "./walk.ts";

/** The session at the lane's kiosk, if its phone is being asked for the IMEI. */
export function awaitingImei(registry: Registry, lane: string): Awaitable<SessionRecord | null> {
  const first = ([session]: SessionRecord[]): SessionRecord | null =>
    session && screeningStepOf(session) === "imei" ? session : null;
  const queue = registry.queue(lane);
  return queue instanceof Promise ? queue.then(first) : first(queue);
}

/** A barcode that is no IMEI costs no try. */
export async function scanImei(
  registry: Registry,
  lane: string,
  text: string,
  actor: Actor,
): Promise<ImeiScanReply> {
  const session = await awaitingImei(registry, lane);
  if (!session) return { outcome: "not-wanted" };
  if (!isImeiBarcode(text)) return { outcome: "other-barcode" };
  const answer = { step: "imei", attempt: null, answer: { text } } as const;
  const { ok } = await answerTask(registry, session.id, answer, actor);
  return { outcome: ok ? "taken" : "not-wanted" };
}
