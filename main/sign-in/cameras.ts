import { MAX_REFERENCES, type Reference } from "../prnu/compare.ts";
import type { FingerprintBytes, FrameSize } from "../prnu/types.ts";
import { MAX_LOOKALIKES } from "../sessions/purchase.ts";
import { findLookalikeIds, findOwnFingerprints } from "../store/fingerprint-search.ts";
import { loadFingerprints, releaseFingerprint } from "../store/fingerprints.ts";
import type { Store } from "../store/open.ts";
import { findStaffPhone, loadStaffFingerprint } from "../store/sign-in/phones.ts";
import type { Signer } from "../store/sign-in/records.ts";

export interface EnrolledCamera extends Reference {
  readonly phoneId: string;
}

/** Of these, those whose customers are still there. */
async function loadRemaining(store: Store, ids: readonly string[]): Promise<FingerprintBytes[]> {
  if (ids.length === 0) return [];
  const rows = await store.db
    .selectFrom("fingerprints")
    .select("id")
    .where("id", "in", ids)
    .limit(MAX_LOOKALIKES)
    .execute();
  const loaded = await loadFingerprints(
    store,
    rows.map(({ id }) => id),
  );
  return loaded.map(({ bytes }) => bytes);
}

async function staffCamera(store: Store, id: string, size: FrameSize): Promise<EnrolledCamera[]> {
  const phone = await findStaffPhone(store.db, id);
  const fingerprint = phone && (await loadStaffFingerprint(store, id, phone.id, size));
  if (!phone || !fingerprint) return [];
  const lookalikes = await loadRemaining(store, phone.lookalikeIds);
  return [{ phoneId: phone.id, fingerprint, lookalikes }];
}

/** The signer's cameras that make photos of this size. Give them back by `releaseCameras`. */
export async function loadCameras(
  store: Store,
  signer: Signer,
  size: FrameSize,
  browserHash: string,
): Promise<EnrolledCamera[]> {
  if (signer.place === "office") return staffCamera(store, signer.staffId, size);
  const search = { accountId: signer.accountId, browserHash, size, limit: MAX_REFERENCES };
  const cameras: EnrolledCamera[] = [];
  for (const { id } of await findOwnFingerprints(store.db, search)) {
    const lookalikeIds = await findLookalikeIds(store.db, id, MAX_LOOKALIKES);
    const [own, ...others] = await loadFingerprints(store, [id, ...lookalikeIds]);
    const lookalikes = others.map(({ bytes }) => bytes);
    if (own) cameras.push({ phoneId: own.phoneId, fingerprint: own.bytes, lookalikes });
  }
  return cameras;
}

export function releaseCameras(cameras: readonly EnrolledCamera[]): void {
  for (const { fingerprint, lookalikes } of cameras) {
    for (const bytes of [fingerprint, ...lookalikes]) releaseFingerprint(bytes);
  }
}
