import { checkCamera } from "../checks/camera.ts";
import { checkForgery } from "../checks/forgery.ts";
import type { DeviceProfile } from "../contract/device-profile.ts";
import { MAX_REFERENCES } from "../prnu/compare.ts";
import type { FrameSize, Residual } from "../prnu/types.ts";
import { findLookalikeIds, findOwnFingerprints } from "../store/fingerprint-search.ts";
import { loadFingerprints } from "../store/fingerprints.ts";
import type { Store } from "../store/open.ts";
import type { Context } from "./context.ts";
import type { Judgement } from "./judgement.ts";
import { decidePurchase } from "./policy.ts";
import { matchProfile } from "./profile.ts";
import { ownerOf, type SessionRecord, unavailable } from "./record.ts";
import type { Candidate, Workspace } from "./workspace.ts";

/** Each lookalike costs as much time and memory as the fingerprint itself. */
export const MAX_LOOKALIKES = 3;

async function loadCandidates(
  store: Store,
  session: SessionRecord,
  size: FrameSize,
  profile: DeviceProfile | null,
): Promise<Candidate[]> {
  const { accountId } = session;
  const search = { accountId, browserHash: ownerOf(session), size, limit: MAX_REFERENCES };
  const candidates: Candidate[] = [];
  for (const { id, browserKnown } of await findOwnFingerprints(store.db, search)) {
    const lookalikeIds = await findLookalikeIds(store.db, id, MAX_LOOKALIKES);
    const [fingerprint, ...lookalikes] = await loadFingerprints(store, [id, ...lookalikeIds]);
    if (!fingerprint) continue;
    candidates.push({
      fingerprint,
      browserKnown,
      profile: await matchProfile(store, fingerprint.phoneId, profile),
      lookalikes: lookalikes.map(({ bytes }) => bytes),
    });
  }
  return candidates;
}

/** The account's fingerprints of this size, which are loaded once for the session. */
export async function fetchCandidates(
  store: Store,
  session: SessionRecord,
  workspace: Workspace,
  size: FrameSize,
): Promise<Candidate[]> {
  const held = await workspace.candidates;
  if (held) return held;
  const loaded = await loadCandidates(store, session, size, workspace.profile);
  workspace.candidates = Promise.resolve(loaded);
  return loaded;
}

/** Judges a purchase by its accepted photos and one more, of which `latest` is the residual. */
export async function judgePurchase(
  { store, analyst }: Context,
  session: SessionRecord,
  workspace: Workspace,
  latest: Residual,
): Promise<Judgement> {
  const residuals = [...workspace.residuals, latest];
  const facts = { photos: residuals.length, withinLimit: session.withinLimit };
  // A failure here is met again, and reported, when the fingerprints are needed.
  workspace.candidates ??= loadCandidates(store, session, latest, workspace.profile).catch(
    () => null,
  );
  if (residuals.length < session.minPhotos) {
    return { verdict: { kind: "another-photo", photosNeeded: session.minPhotos }, checks: [] };
  }
  const candidates = await fetchCandidates(store, session, workspace, latest);
  const comparison = await analyst.compare(
    residuals,
    candidates.map(({ fingerprint, lookalikes }) => ({
      fingerprint: fingerprint.bytes,
      lookalikes,
    })),
  );
  const camera = checkCamera(comparison.camera);
  const matched = camera.outcome === "pass" ? candidates[comparison.index ?? -1] : null;
  if (matched === undefined) throw new Error("The camera check passed without a fingerprint.");
  const forgery = matched ? checkForgery(comparison.forgery) : unavailable("forgery");
  workspace.matched = matched;
  const profile = matched?.profile.check;
  const verdict = decidePurchase({
    ...facts,
    camera: camera.outcome,
    forgery: forgery.outcome,
    browserKnown: matched?.browserKnown ?? false,
    profile: profile?.outcome,
  });
  return { verdict, checks: profile ? [camera, forgery, profile] : [camera, forgery] };
}
