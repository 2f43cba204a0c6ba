import type { Challenge } from "../challenge/types.ts";
import { MAX_PHOTO_BYTES, type UploadProblem } from "../contract/hints.ts";
import { isFinal } from "../contract/session.ts";
import type { Photo } from "../photo/image.ts";
import { judgePhoto } from "./examination.ts";
import type { Judgement } from "./judgement.ts";
import type { SessionInput } from "./machine.ts";
import type { SessionRecord } from "./record.ts";
import { ok, type Result, refuse } from "./refusal.ts";
import type { Registry } from "./registry.ts";
import { type Arrival, keepPhoto } from "./trial.ts";
import { forgetUnaccepted } from "./workspace.ts";

/** One in analysis, one on its way, and one that a lost connection left hanging. */
const MAX_UPLOADS_PER_SESSION = 3;

const ANALYSIS_FAILED: Judgement = {
  verdict: { kind: "retake", problem: "analysis-failed" },
  checks: [],
};

export type Upload =
  | { readonly ok: true; readonly bytes: Uint8Array }
  | { readonly ok: false; readonly problem: UploadProblem };

export interface PhotoReply {
  readonly session: SessionRecord;
  readonly uploadProblem: UploadProblem | null;
}

/** A session that ended during the upload or the analysis keeps its ending, and reports that. */
function applyUnlessEnded(
  registry: Registry,
  id: string,
  input: SessionInput,
): Promise<Result<SessionRecord>> {
  return registry.withLock(id, async ({ session, apply }) =>
    isFinal(session.state) ? ok(session) : apply(input, "verifier"),
  );
}

/** A worker's failure is logged, and then stands for a photo that proved nothing. */
function failClosed<T, F>(
  registry: Registry,
  sessionId: string,
  work: Promise<T>,
  fallback: F,
): Promise<T | F> {
  return work.catch((error: unknown) => {
    registry.context.log({ type: "analysis-failed", sessionId, error });
    return fallback;
  });
}

/**
 * A verdict that cannot be written does not count. It costs a retake, or failing that the session.
 * If nothing at all can be written, this rejects and the session runs into its timeout.
 */
async function recordJudgement(
  registry: Registry,
  id: string,
  judgement: Judgement,
): Promise<Result<SessionRecord>> {
  const { log } = registry.context;
  // One lock for all attempts, so that no other photo meets the evidence of this one.
  return registry.withLock(id, async ({ session, workspace, apply }) => {
    if (isFinal(session.state)) return ok(session);
    try {
      return await apply({ type: "photo-judged", ...judgement }, "verifier");
    } catch (error) {
      log({ type: "task-failed", task: "verdict", error });
      forgetUnaccepted(workspace, session.photosAccepted);
    }
    return apply({ type: "photo-judged", ...ANALYSIS_FAILED }, "verifier").catch(() =>
      apply({ type: "expired", reason: "write-failed" }, "verifier"),
    );
  });
}

interface Analysis {
  readonly challenge: Challenge;
  readonly judging: Promise<Judgement>;
}

/** Spends the current challenge on a photo, which is null if its decoder crashed. */
async function answerChallenge(
  registry: Registry,
  id: string,
  arrival: Arrival | null,
): Promise<Result<SessionRecord>> {
  const { context } = registry;
  const started = await registry.withLock<Analysis | null>(id, async (locked) => {
    const { session, workspace } = locked;
    if (isFinal(session.state)) return ok(null);
    if (!workspace.shown || session.analysing) return refuse("wrong-state");
    const { challenge } = workspace.shown;
    // The workers start while the disk syncs. What they find counts only once the challenge is spent.
    const examining = arrival && context.analyst.examine(arrival.photo, challenge);
    examining?.catch(() => undefined);
    const spent = await locked.apply({ type: "photo-received" }, "phone");
    if (!spent.ok) return spent;
    if (!examining) return ok({ challenge, judging: Promise.resolve(ANALYSIS_FAILED) });
    const judging = examining.then((found) => judgePhoto(context, session, workspace, found));
    // Wrapped, so that the lock is free during the analysis and a cancel does not wait for it.
    return ok({ challenge, judging: failClosed(registry, id, judging, ANALYSIS_FAILED) });
  });
  if (!started.ok) return started;
  const judgement = (await started.value?.judging) ?? ANALYSIS_FAILED;
  const result = await recordJudgement(registry, id, judgement);
  if (result.ok && arrival && started.value) {
    keepPhoto(context, result.value, arrival, started.value.challenge, judgement.verdict);
  }
  return result;
}

async function recycle(
  { context, spareUploads }: Registry,
  bytes: Uint8Array,
  photo?: Photo,
): Promise<void> {
  await context.trial?.caughtUp();
  if (photo) context.analyst.release(photo);
  await spareUploads.give(bytes);
}

async function takePhoto(
  registry: Registry,
  id: string,
  userAgent: string,
  upload: Upload,
): Promise<Result<PhotoReply>> {
  const { analyst } = registry.context;
  const decoded = upload.ok
    ? await failClosed(registry, id, analyst.decode(upload.bytes), null)
    : upload;
  const uploadProblem = decoded?.ok === false ? decoded.problem : null;
  const arrival =
    upload.ok && decoded?.ok ? { bytes: upload.bytes, photo: decoded.photo, userAgent } : null;
  const result = uploadProblem
    ? await applyUnlessEnded(registry, id, { type: "upload-refused", problem: uploadProblem })
    : await answerChallenge(registry, id, arrival);
  // After a failure a worker may still be at these buffers, so then they are left to the collector.
  if (upload.ok && decoded) void recycle(registry, upload.bytes, arrival?.photo);
  return result.ok ? ok({ session: result.value, uploadProblem }) : result;
}

/** Calls `receive` only when the session can use a photo, and resolves after the analysis. */
export async function submitPhoto(
  registry: Registry,
  id: string,
  userAgent: string,
  receive: (into: Uint8Array) => Promise<Upload>,
): Promise<Result<PhotoReply>> {
  if ((await registry.find(id))?.state !== "capturing") return refuse("wrong-state");
  const { uploads, photoTurns, spareUploads } = registry;
  const inProgress = uploads.get(id) ?? 0;
  if (inProgress >= MAX_UPLOADS_PER_SESSION) return refuse("photo-in-progress");
  uploads.set(id, inProgress + 1);
  try {
    // Shared memory reaches a worker without a copy, and its untouched pages cost nothing.
    const upload = await receive(new Uint8Array(spareUploads.take(MAX_PHOTO_BYTES)));
    return await photoTurns.run(id, () => takePhoto(registry, id, userAgent, upload));
  } finally {
    const left = (uploads.get(id) ?? 1) - 1;
    if (left > 0) uploads.set(id, left);
    else uploads.delete(id);
  }
}
