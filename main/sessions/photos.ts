import type { UploadProblem } from "../contract/hints.ts";
import { isFinal } from "../contract/session.ts";
import type { Photo } from "../photo/image.ts";
import { examinePhoto } from "./examination.ts";
import type { Judgement } from "./judgement.ts";
import type { SessionInput } from "./machine.ts";
import type { SessionRecord } from "./record.ts";
import { ok, type Result, refuse } from "./refusal.ts";
import type { Registry } from "./registry.ts";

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

/** Spends the current challenge on a photo, which is null if its decoder crashed. */
async function answerChallenge(
  registry: Registry,
  id: string,
  photo: Photo | null,
): Promise<Result<SessionRecord>> {
  const started = await registry.withLock<{ judging: Promise<Judgement> }>(id, async (locked) => {
    const { session, workspace } = locked;
    if (isFinal(session.state)) return ok({ judging: Promise.resolve(ANALYSIS_FAILED) });
    if (!workspace.shown || session.analysing) return refuse("wrong-state");
    const { challenge } = workspace.shown;
    const spent = await locked.apply({ type: "photo-received" }, "phone");
    if (!spent.ok) return spent;
    if (!photo) return ok({ judging: Promise.resolve(ANALYSIS_FAILED) });
    const judging = examinePhoto(registry.context, session, workspace, photo, challenge);
    // Wrapped, so that the lock is free during the analysis and a cancel does not wait for it.
    return ok({ judging: failClosed(registry, id, judging, ANALYSIS_FAILED) });
  });
  if (!started.ok) return started;
  return applyUnlessEnded(registry, id, { type: "photo-judged", ...(await started.value.judging) });
}

async function takePhoto(
  registry: Registry,
  id: string,
  upload: Upload,
): Promise<Result<PhotoReply>> {
  const { analyst } = registry.context;
  const decoded = upload.ok
    ? await failClosed(registry, id, analyst.decode(upload.bytes), null)
    : upload;
  const uploadProblem = decoded?.ok === false ? decoded.problem : null;
  const result = uploadProblem
    ? await applyUnlessEnded(registry, id, { type: "upload-refused", problem: uploadProblem })
    : await answerChallenge(registry, id, decoded?.ok ? decoded.photo : null);
  return result.ok ? ok({ session: result.value, uploadProblem }) : result;
}

/** Calls `receive` only when the session can use a photo, and resolves after the analysis. */
export async function submitPhoto(
  registry: Registry,
  id: string,
  receive: () => Promise<Upload>,
): Promise<Result<PhotoReply>> {
  if ((await registry.find(id))?.state !== "capturing") return refuse("wrong-state");
  const { uploads, photoTurns } = registry;
  const inProgress = uploads.get(id) ?? 0;
  if (inProgress >= MAX_UPLOADS_PER_SESSION) return refuse("photo-in-progress");
  uploads.set(id, inProgress + 1);
  try {
    const upload = await receive();
    return await photoTurns.run(id, () => takePhoto(registry, id, upload));
  } finally {
    const left = (uploads.get(id) ?? 1) - 1;
    if (left > 0) uploads.set(id, left);
    else uploads.delete(id);
  }
}
