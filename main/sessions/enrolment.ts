import { checkEnrolment } from "../checks/enrolment.ts";
import type { FrameSize, Residual } from "../prnu/types.ts";
import { findAccount } from "../store/accounts.ts";
import { findOtherFingerprintIds } from "../store/fingerprint-search.ts";
import { type LoadedFingerprint, loadFingerprints } from "../store/fingerprints.ts";
import type { Store } from "../store/open.ts";
import { isElsewhere } from "../store/shop-customers.ts";
import type { Context } from "./context.ts";
import type { Judgement } from "./judgement.ts";
import { searchCameras } from "./newcomer.ts";
import { decideEnrolment, type EnrolmentEvidence } from "./policy.ts";
import { ownerOf, type SessionRecord } from "./record.ts";
import type { Workspace } from "./workspace.ts";

/** At 4 MB each, these take 64 MB for as long as the enrolment lasts. */
export const MAX_OTHERS = 16;

async function loadOthers(
  store: Store,
  session: SessionRecord,
  size: FrameSize,
): Promise<LoadedFingerprint[]> {
  const { accountId } = session;
  const search = { accountId, browserHash: ownerOf(session), size, limit: MAX_OTHERS };
  return loadFingerprints(store, await findOtherFingerprintIds(store.db, search));
}

async function pinSource(
  store: Store,
  session: SessionRecord,
  workspace: Workspace,
): Promise<EnrolmentEvidence["pin"]> {
  if (session.screening) return "none";
  if (session.staff || workspace.pinHash !== null) return "given-by-staff";
  return (await findAccount(store.db, session.account))?.pinHash ? "on-account" : "none";
}

/** Another shop may have given the name to a customer of its own since the session began. */
async function wasOpenedElsewhere(
  { db, cluster }: Store,
  session: SessionRecord,
): Promise<boolean> {
  if (!cluster || session.staff) return false;
  return isElsewhere(db, await findAccount(db, session.account));
}

/** Judges an enrolment by its accepted photos and one more, of which `latest` is the residual. */
export async function judgeEnrolment(
  context: Context,
  session: SessionRecord,
  workspace: Workspace,
  latest: Residual,
): Promise<Judgement> {
  const { store, analyst } = context;
  const residuals = [...workspace.residuals, latest];
  const { minPhotos } = session;
  // A failure here is met again, and reported, when the fingerprints are needed.
  workspace.others ??= loadOthers(store, session, latest).catch(() => null);
  if (residuals.length < minPhotos) {
    return { verdict: { kind: "another-photo", photosNeeded: minPhotos }, checks: [] };
  }
  const others = (await workspace.others) ?? (await loadOthers(store, session, latest));
  const enrolment = await analyst.enrol(
    residuals,
    others.map(({ bytes }) => bytes),
  );
  const check = checkEnrolment(enrolment);
  workspace.pending = {
    bytes: enrolment.fingerprint,
    size: { width: latest.width, height: latest.height },
    lookalikeIds: others
      .filter((_, index) => enrolment.lookalikes.includes(index))
      .map(({ id }) => id),
  };
  const pin = await pinSource(store, session, workspace);
  if (pin !== "on-account" && (await wasOpenedElsewhere(store, session)))
    return { verdict: { kind: "rejected", reason: "account-exists" }, checks: [check] };
  const verdict = decideEnrolment({
    photos: residuals.length,
    minPhotos,
    photosWanted: enrolment.photosWanted,
    enrolment: check.outcome,
    pin,
  });
  if (!session.screening || verdict.kind !== "step-up") return { verdict, checks: [check] };
  const { refusal, samePhoneId, ...found } = await searchCameras(context, session, workspace);
  return {
    verdict: refusal ? { kind: "rejected", reason: refusal } : verdict,
    checks: [check, found.check],
    ...(samePhoneId && { samePhoneId }),
  };
}
