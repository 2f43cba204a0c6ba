import { checkLiveness, type LivenessResult } from "../../checks/liveness.ts";
import type { MoveCodes, MoveProblem, MoveTask } from "../../contract/liveness.ts";
import { drawCodes } from "../../liveness/codes.ts";
import { drawPath } from "../../liveness/path.ts";
import type { Move } from "../../liveness/types.ts";
import { secretUniform } from "../../screening/puzzles/layout.ts";
import { failClosed } from "../analysis.ts";
import { MAX_MOVES, RECORDING_DUE_MS } from "../limits.ts";
import { type SessionRecord, stepUpOf, unavailable } from "../record.ts";
import { ok, type Result, refuse } from "../refusal.ts";
import type { Registry } from "../registry.ts";

/** A move that awaits its recording. */
export interface OpenMove extends Move {
  readonly serial: number;
  readonly startedAtMs: number;
}

export interface RecordingReply {
  readonly session: SessionRecord;
  /** Why the upload was no recording. It costs neither a try nor the move. */
  readonly unusable: string | null;
}

/** In turn with the recordings, so that a new move or a skip cannot escape a verdict that is on its way. */
function inTurn<T>(registry: Registry, id: string, task: () => Promise<T>): Promise<T> {
  return registry.photoTurns.run(id, task);
}

/** Replaces a move that is still open, as after a reload. */
export function startMove(registry: Registry, id: string): Promise<Result<MoveTask>> {
  return inTurn(registry, id, () =>
    registry.withLock(id, async ({ session, workspace, apply }) => {
      if (stepUpOf(session) !== "liveness") return refuse("wrong-state");
      const serial = session.liveness?.movesStarted ?? 0;
      if (serial >= MAX_MOVES) return refuse("too-many-moves");
      const move = { serial, path: drawPath(secretUniform), codes: drawCodes(secretUniform) };
      const started = await apply({ type: "move-started", serial }, "phone");
      if (!started.ok) return started;
      workspace.move = { ...move, startedAtMs: registry.context.now() };
      registry.context.analyst.expectRecording?.(move);
      return ok({ serial, path: move.path });
    }),
  );
}

/** For a phone without a camera stream or sensors, and a customer who cannot make the move. */
export function skipLiveness(registry: Registry, id: string): Promise<Result<SessionRecord>> {
  const input = { type: "liveness-skipped", check: unavailable("liveness") } as const;
  return inTurn(registry, id, () =>
    registry.withLock(id, async ({ session, apply, recall }) => {
      if (stepUpOf(session) === "liveness") await recall();
      return apply(input, "phone");
    }),
  );
}

function openMove(registry: Registry, id: string, serial?: number): Promise<Result<OpenMove>> {
  return registry.withLock(id, async ({ session, workspace: { move } }) => {
    const open = move && stepUpOf(session) === "liveness" && session.liveness?.moving;
    return open && move.serial === (serial ?? move.serial) ? ok(move) : refuse("wrong-state");
  });
}

export async function readCodes(registry: Registry, id: string): Promise<Result<MoveCodes>> {
  const found = await openMove(registry, id);
  if (!found.ok) return found;
  const { serial, codes, startedAtMs } = found.value;
  return ok({ serial, codes, elapsedMs: registry.context.now() - startedAtMs });
}

function nothingShown(problem: MoveProblem): LivenessResult {
  return { check: unavailable("liveness"), problem, signs: [] };
}

async function judge(
  registry: Registry,
  id: string,
  { path, codes, startedAtMs }: OpenMove,
  bytes: Uint8Array,
): Promise<LivenessResult | string> {
  const { analyst, now } = registry.context;
  if (now() > startedAtMs + RECORDING_DUE_MS) return nothingShown("too-late");
  const watched = await failClosed(registry, id, analyst.watch(bytes, { path, codes }), null);
  if (!watched) return nothingShown("analysis-failed");
  return watched.ok ? checkLiveness(watched.evidence) : watched.message;
}

/** The session's lock is free during the analysis, so a cancel does not wait for it. */
export function submitRecording(
  registry: Registry,
  id: string,
  serial: number,
  bytes: Uint8Array,
): Promise<Result<RecordingReply>> {
  return inTurn(registry, id, async () => {
    const move = await openMove(registry, id, serial);
    if (!move.ok) return move;
    const result = await judge(registry, id, move.value, bytes);
    return registry.withLock<RecordingReply>(id, async ({ session, workspace, apply, recall }) => {
      if (typeof result === "string") return ok({ session, unusable: result });
      // The session has ended, or this verifier was cut off and another has gone on from the move.
      if (workspace.move?.serial !== serial) return ok({ session, unusable: null });
      // Before the write: if that fails, the move has still had its recording.
      workspace.move = null;
      if (stepUpOf(session) !== "liveness") return ok({ session, unusable: null });
      await recall();
      const judged = await apply({ type: "recording-judged", ...result }, "verifier");
      return judged.ok ? ok({ session: judged.value, unusable: null }) : judged;
    });
  });
}
