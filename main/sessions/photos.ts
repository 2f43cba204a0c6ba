import type { UploadProblem } from "../contract/hints.ts";
import { isFinal } from "../contract/session.ts";
import { answerChallenge, failClosed } from "./analysis.ts";
import { type SessionRecord, screeningStepOf } from "./record.ts";
import { ok, type Result, refuse } from "./refusal.ts";
import type { Registry } from "./registry.ts";
import { admitPhoto, type Upload, type UploadPassage, type UploadSource } from "./uploads.ts";

export type { Upload };

export interface PhotoReply {
  readonly session: SessionRecord;
  readonly uploadProblem: UploadProblem | null;
}

export interface Sender extends UploadSource {
  readonly userAgent: string;
}

type Replied = Promise<Result<PhotoReply>>;

interface Passage extends UploadPassage {
  readonly id: string;
  readonly userAgent: string;
}

/** A session that ended during the upload keeps its ending, and reports that. */
async function refuseUpload({ registry, id }: Passage, problem: UploadProblem): Replied {
  await registry.refusedUploads.count(id);
  const result = await registry.withLock(id, async ({ session, apply }) =>
    isFinal(session.state) ? ok(session) : apply({ type: "upload-refused", problem }, "verifier"),
  );
  return result.ok ? ok({ session: result.value, uploadProblem: problem }) : result;
}

function photoReply(result: Result<SessionRecord>): Result<PhotoReply> {
  return result.ok ? ok({ session: result.value, uploadProblem: null }) : result;
}

async function chargeRetake(passage: Passage): Replied {
  passage.workerFailed = true;
  return photoReply(await answerChallenge(passage.registry, passage.id, null, []));
}

async function decodeAndJudge(passage: Passage, bytes: Uint8Array): Replied {
  const { registry, id, userAgent } = passage;
  const { analyst, trial } = registry.context;
  // Cancelling a session also frees the workers of the photos that it had queued.
  const session = await registry.find(id);
  if (session && isFinal(session.state)) return photoReply(ok(session));
  const decoded = await failClosed(registry, id, analyst.decode(bytes), null);
  if (!decoded) return chargeRetake(passage);
  if (!decoded.ok) return refuseUpload(passage, decoded.problem);
  const { photo } = decoded;
  const busy: Promise<unknown>[] = [];
  try {
    return photoReply(await answerChallenge(registry, id, { bytes, photo, userAgent }, busy));
  } finally {
    await Promise.all(busy);
    void Promise.resolve(trial?.caughtUp()).then(() => analyst.release(photo));
  }
}

async function takePhoto(passage: Passage, upload: Upload): Replied {
  if (!upload.ok) return refuseUpload(passage, upload.problem);
  const { registry, id } = passage;
  const weighed = await failClosed(
    registry,
    id,
    registry.context.analyst.weigh(upload.bytes),
    null,
  );
  if (!weighed) return chargeRetake(passage);
  if (!weighed.ok) return refuseUpload(passage, weighed.problem);
  return registry.pixels.spend(weighed.weightPixels, () => decodeAndJudge(passage, upload.bytes));
}

/** Reads the upload only if the session can use it and there is room, and resolves after the analysis. */
export async function submitPhoto(registry: Registry, id: string, sender: Sender): Replied {
  const session = await registry.find(id);
  if (session?.state !== "capturing" || screeningStepOf(session)) return refuse("wrong-state");
  const passage: Passage = { registry, id, userAgent: sender.userAgent, workerFailed: false };
  return admitPhoto(passage, id, sender, (upload) => takePhoto(passage, upload));
}
