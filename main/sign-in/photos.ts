import type { UploadProblem } from "../contract/hints.ts";
import type { Photo } from "../photo/image.ts";
import { ok, type Result, refuse } from "../sessions/refusal.ts";
import type { Registry } from "../sessions/registry.ts";
import {
  admitPhoto,
  type Upload,
  type UploadPassage,
  type UploadSource,
} from "../sessions/uploads.ts";
import { hasPhone } from "../store/phones.ts";
import type { Db } from "../store/schema.ts";
import type { SignInRecord } from "../store/sign-in/records.ts";
import { type Judged, judgeWindow } from "./judge.ts";
import type { SignInInput } from "./machine.ts";
import { readSignIn, step, WITHDRAWN } from "./step.ts";

export interface SignInSender extends UploadSource {
  /** Only orders a customer's phones. Empty for a browser without a cookie. */
  readonly browserHash: string;
}

interface Passage extends UploadPassage {
  readonly id: string;
  /** The limits on uploads are the person's, or each new sign-in would take more of the tills' room. */
  readonly personId: string;
  readonly browserHash: string;
}

type Stepped = Promise<SignInRecord | null>;

const ANALYSIS_FAILED: Judged = {
  verdict: { kind: "retake", problem: "analysis-failed" },
  host: null,
  camera: null,
};

function unlessFailed<T>(passage: Passage, work: Promise<T>): Promise<T | null> {
  return work.catch((error: unknown) => {
    passage.workerFailed = true;
    passage.registry.context.log({ type: "task-failed", task: "sign-in", error });
    return null;
  });
}

async function refuseUpload({ registry, id, personId }: Passage, problem: UploadProblem): Stepped {
  await registry.refusedUploads.count(personId);
  return step(registry, id, { type: "upload-refused", problem }, "verifier");
}

/** A customer's phone may have been revoked during the analysis. Staff have their revision for that. */
async function verdictInput(
  tx: Db,
  { signer }: SignInRecord,
  judged: Judged,
): Promise<SignInInput> {
  const { phoneId = "", ...judgement } = judged;
  const approvesCustomer = signer.place === "site" && judgement.verdict.kind === "approved";
  if (approvesCustomer && !(await hasPhone(tx, signer.accountId, phoneId))) return WITHDRAWN;
  return { type: "photo-judged", ...judgement };
}

/** The photo is counted first, so that a crash buys no further try. Null stands for a decoder's. */
async function spendPhoto(passage: Passage, photo: Photo | null): Stepped {
  const { registry, id, browserHash } = passage;
  const record = await step(registry, id, { type: "photo-received" }, "phone");
  if (record?.state !== "waiting") return record;
  const judging = photo && judgeWindow(registry.context, record, photo, browserHash);
  const judged = (judging && (await unlessFailed(passage, judging))) ?? ANALYSIS_FAILED;
  return step(registry, id, (tx, current) => verdictInput(tx, current, judged), "verifier");
}

async function takePhoto(passage: Passage, upload: Upload): Stepped {
  if (!upload.ok) return refuseUpload(passage, upload.problem);
  const { registry, id } = passage;
  const { analyst } = registry.context;
  // A photo that has waited behind the deciding one takes no worker.
  const record = await readSignIn(registry, id);
  if (record?.state !== "waiting") return record;
  const weighed = await unlessFailed(passage, analyst.weigh(upload.bytes));
  if (!weighed) return spendPhoto(passage, null);
  if (!weighed.ok) return refuseUpload(passage, weighed.problem);
  return registry.pixels.spend(weighed.weightPixels, async () => {
    const decoded = await unlessFailed(passage, analyst.decode(upload.bytes));
    if (!decoded) return spendPhoto(passage, null);
    if (!decoded.ok) return refuseUpload(passage, decoded.problem);
    try {
      return await spendPhoto(passage, decoded.photo);
    } finally {
      if (!passage.workerFailed) analyst.release(decoded.photo);
    }
  });
}

/** Shares the purchases' limits on uploads and pixels. Resolves after the analysis. */
export async function submitSignInPhoto(
  registry: Registry,
  id: string,
  sender: SignInSender,
): Promise<Result<SignInRecord | null>> {
  const record = await readSignIn(registry, id);
  if (record?.state !== "waiting") return refuse("wrong-state");
  const { signer } = record;
  const personId = signer.place === "office" ? signer.staffId : signer.accountId;
  const { browserHash } = sender;
  const passage: Passage = { registry, id, personId, browserHash, workerFailed: false };
  return admitPhoto(passage, personId, sender, async (upload) =>
    ok(await takePhoto(passage, upload)),
  );
}
