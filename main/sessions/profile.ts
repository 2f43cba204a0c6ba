import { checkProfile } from "../checks/profile.ts";
import type { CheckResult } from "../contract/checks.ts";
import type { DeviceProfile } from "../contract/device-profile.ts";
import { extractFeatures } from "../device-profile/extract.ts";
import type { Features } from "../device-profile/features.ts";
import { afterVisit, beginHistory, sameFeatures } from "../device-profile/history.ts";
import type { Measures } from "../device-profile/weights.ts";
import type { Store } from "../store/open.ts";
import { findAlikeTwins, readMembers } from "../store/profile-search.ts";
import { readProfileState } from "../store/profile-state.ts";
import {
  accountHasProfile,
  browserSlot,
  loadProfiles,
  putProfile,
  type StoredProfile,
  sealHistory,
  touchProfile,
} from "../store/profiles.ts";
import type { Db } from "../store/schema.ts";
import type { SessionRecord } from "./record.ts";
import { ok, type Result, refuse } from "./refusal.ts";
import type { Registry } from "./registry.ts";

type Write = (tx: Db) => Promise<void>;
const NO_WRITE: Write = async () => undefined;

/** How what a browser sent compares with one phone's stored profiles. */
export interface ProfileMatch {
  /** Null if the phone has no profile. */
  readonly check: CheckResult | null;
  readonly phoneId: string;
  readonly stored: readonly StoredProfile[];
  readonly sent: Features | null;
  readonly measures: Measures;
}

/** A customer who enrolled without a profile was never told of one. */
export async function wantsProfile({ db }: Store, session: SessionRecord): Promise<boolean> {
  if (session.state !== "waiting" || session.staff) return false;
  return session.kind === "enrol" || accountHasProfile(db, session.accountId);
}

/** A profile that was not asked for is dropped. */
export function receiveProfile(
  registry: Registry,
  id: string,
  profile: DeviceProfile,
): Promise<Result<SessionRecord>> {
  return registry.withLock(id, async ({ session, workspace }) => {
    if (session.state !== "waiting") return refuse("wrong-state");
    if (await wantsProfile(registry.context.store, session)) workspace.profile = profile;
    return ok(session);
  });
}

export async function matchProfile(
  store: Store,
  phoneId: string,
  profile: DeviceProfile | null,
): Promise<ProfileMatch> {
  const stored = await loadProfiles(store, phoneId);
  const { measures } = await readProfileState(store.db);
  const sent = extractFeatures(profile);
  const confirmed = stored.flatMap(({ history }) => history?.confirmed ?? []);
  const check = stored.length > 0 ? checkProfile(confirmed, sent, measures) : null;
  return { check, phoneId, stored, sent, measures };
}

/** `pinGiven` also stands for an enrolment, which rests on the PIN or on staff. */
async function prepareVisit(
  { keys }: Store,
  { phoneId, stored, sent, measures }: ProfileMatch,
  pinGiven: boolean,
  nowMs: number,
): Promise<Write> {
  if (!sent) return NO_WRITE;
  const place = { phone_id: phoneId, browser: browserSlot(keys, phoneId, sent) };
  const before = stored.find(({ browser }) => browser === place.browser)?.history;
  const recognised = checkProfile(before ? [before.confirmed] : [], sent, measures);
  const visit = { pinGiven, recognised: recognised.outcome === "pass" };
  // It passed as another of the phone's browsers. Keeping it would be a step away from that one.
  if (!pinGiven && !visit.recognised) return NO_WRITE;
  const history = before ? afterVisit(before, sent, visit) : beginHistory(sent);
  const row = { ...place, used_at_ms: nowMs, sealed: await sealHistory(keys, place, history) };
  if (!before || pinGiven) return (tx) => putProfile(tx, keys, row, history.latest);
  return (tx) => touchProfile(tx, row, !sameFeatures(before.latest, history.latest));
}

/** For an approval by camera. The result runs in its transaction. */
export async function prepareProfileUpdate(
  store: Store,
  match: ProfileMatch,
  { reason }: SessionRecord,
  nowMs: number,
): Promise<Write> {
  return match.check ? prepareVisit(store, match, reason === "camera-and-pin", nowMs) : NO_WRITE;
}

/** For every enrolment. The result runs in its transaction, after the phone is added. */
export async function prepareProfileEnrolment(
  store: Store,
  phoneId: string,
  profile: DeviceProfile | null,
  nowMs: number,
): Promise<Write> {
  return prepareVisit(store, await matchProfile(store, phoneId, profile), true, nowMs);
}

/** The ids of the phones that may be this one, the likeliest first. One with two browsers may come twice. */
export async function shortlistPhones(
  store: Store,
  profile: DeviceProfile | null,
): Promise<string[]> {
  const features = extractFeatures(profile);
  return features ? readMembers(store.db, await findAlikeTwins(store, features)) : [];
}
