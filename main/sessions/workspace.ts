import type { Challenge } from "../challenge/types.ts";
import type { DeviceProfile } from "../contract/device-profile.ts";
import type { FingerprintBytes, FrameSize, Residual } from "../prnu/types.ts";
import { type LoadedFingerprint, releaseFingerprint } from "../store/fingerprints.ts";
import type { OpenMove } from "./liveness/moves.ts";
import type { ProfileMatch } from "./profile.ts";
import type { DrawnStep, OpenStep, PhoneFacts } from "./screening/inspector.ts";

export interface DrawnChallenge {
  readonly challenge: Challenge;
  /** Null if the drawing failed, or has not been tried at this verifier. */
  png: Promise<Uint8Array | null>;
}

/** One of the account's fingerprints, ready to be compared. */
export interface Candidate {
  readonly fingerprint: LoadedFingerprint;
  readonly lookalikes: FingerprintBytes[];
  readonly browserKnown: boolean;
  readonly profile: ProfileMatch;
}

export interface PendingFingerprint {
  readonly bytes: FingerprintBytes;
  readonly size: FrameSize;
  readonly lookalikeIds: readonly string[];
}

/**
 * An open session's secrets and pixels, which are dropped whole when it ends. A lone verifier keeps
 * them in memory only. On PostgreSQL, a new field belongs in shared/notes.ts or shared/evidence.ts.
 */
export interface Workspace {
  shown: DrawnChallenge | null;
  /** The payloads of challenges that were replaced before any photo had answered them. */
  readonly withdrawn: Set<string>;
  /** The payload of the challenge whose photo is being analysed. */
  answering: string | null;
  /** Of the accepted photos. */
  residuals: readonly Residual[];
  /** A purchase's references, fetched while the next photo is taken. Null if that failed. */
  candidates: Promise<Candidate[] | null> | null;
  matched: Candidate | null;
  /** The same for an enrolment: other customers' fingerprints. */
  others: Promise<LoadedFingerprint[] | null> | null;
  pending: PendingFingerprint | null;
  /** What the phone's browser said of itself. */
  profile: DeviceProfile | null;
  /** A screening's task that awaits its answer. */
  drawnStep: DrawnStep | null;
  /** Judges the answer to that task. It can be made again from it. */
  openStep: OpenStep | null;
  readonly facts: PhoneFacts;
  /** When `pending` was searched for among all enrolled cameras. */
  searchedAtMs: number | null;
  move: OpenMove | null;
  /** The PIN that an enrolment will set. */
  pinHash: string | null;
  /** Nothing could be written about a photo. The session ends as soon as that can be. */
  verdictLost: boolean;
}

export function emptyWorkspace(): Workspace {
  return {
    shown: null,
    withdrawn: new Set(),
    answering: null,
    residuals: [],
    candidates: null,
    matched: null,
    others: null,
    pending: null,
    profile: null,
    drawnStep: null,
    openStep: null,
    facts: { claimedModel: null, attestedModel: null, imeiHash: null },
    searchedAtMs: null,
    move: null,
    pinHash: null,
    verdictLost: false,
  };
}

/** Drops what a photo left behind that the session's record does not count. */
export function forgetUnaccepted(workspace: Workspace, photosAccepted: number): void {
  workspace.residuals = workspace.residuals.slice(0, photosAccepted);
  workspace.matched = workspace.pending = workspace.searchedAtMs = null;
  // The retake may come in another size than the fingerprints fetched for this photo.
  if (photosAccepted === 0) workspace.others = workspace.candidates = null;
}

/** For an ended session, once no worker is at its fingerprints. */
export async function releaseFingerprints(workspace: Workspace): Promise<void> {
  const { candidates, others } = workspace;
  workspace.candidates = workspace.others = workspace.matched = null;
  for (const { fingerprint, lookalikes } of (await candidates) ?? []) {
    for (const bytes of [fingerprint.bytes, ...lookalikes]) releaseFingerprint(bytes);
  }
  for (const { bytes } of (await others) ?? []) releaseFingerprint(bytes);
}
