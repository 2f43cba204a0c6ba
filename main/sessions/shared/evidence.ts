import type { Residual } from "../../prnu/types.ts";
import type { Store } from "../../store/open.ts";
import { type Part, readPart, writePart } from "../../store/postgres/workspace-parts.ts";
import type { Entry } from "../book.ts";
import { fetchCandidates } from "../purchase.ts";
import type { PendingFingerprint } from "../workspace.ts";

type StoredResidual = Omit<Residual, "data" | "weights"> & { data: Part; weights: Part };
type StoredPending = Omit<PendingFingerprint, "bytes"> & { bytes: Part };

/** What a session's accepted photos gave, with its megabytes in parts. */
export interface Evidence {
  readonly residuals: readonly StoredResidual[];
  readonly pending: StoredPending | null;
  readonly matchedId: string | null;
  readonly searchedAtMs: number | null;
}

export const NO_EVIDENCE: Evidence = {
  residuals: [],
  pending: null,
  matchedId: null,
  searchedAtMs: null,
};

// So that nothing is written twice, and a verifier reads only what it lacks.
const storedResiduals = new WeakMap<Residual, StoredResidual>();
const storedPendings = new WeakMap<PendingFingerprint, StoredPending>();

async function storeResidual(
  store: Store,
  id: string,
  residual: Residual,
): Promise<StoredResidual> {
  const stored = storedResiduals.get(residual) ?? {
    ...residual,
    data: await writePart(store, id, residual.data),
    weights: await writePart(store, id, residual.weights),
  };
  storedResiduals.set(residual, stored);
  return stored;
}

async function loadResidual(store: Store, id: string, stored: StoredResidual): Promise<Residual> {
  const data = new Int8Array(await readPart(store, id, stored.data));
  const weights = new Float32Array(await readPart(store, id, stored.weights));
  const residual = { ...stored, data, weights };
  storedResiduals.set(residual, stored);
  return residual;
}

async function storePending(
  store: Store,
  id: string,
  pending: PendingFingerprint,
): Promise<StoredPending> {
  const stored = storedPendings.get(pending) ?? {
    ...pending,
    bytes: await writePart(store, id, pending.bytes),
  };
  storedPendings.set(pending, stored);
  return stored;
}

async function loadPending(
  store: Store,
  id: string,
  stored: StoredPending,
): Promise<PendingFingerprint> {
  const pending = { ...stored, bytes: new Uint8Array(await readPart(store, id, stored.bytes)) };
  storedPendings.set(pending, stored);
  return pending;
}

/** Only a step-up goes on from a fingerprint that was made or matched. Another photo starts afresh. */
export async function storeEvidence(
  store: Store,
  { session, workspace }: Entry,
): Promise<Evidence> {
  const residuals: StoredResidual[] = [];
  for (const residual of workspace.residuals.slice(0, session.photosAccepted))
    residuals.push(await storeResidual(store, session.id, residual));
  if (session.state !== "step-up") return { ...NO_EVIDENCE, residuals };
  const { pending, matched, searchedAtMs } = workspace;
  return {
    residuals,
    pending: pending && (await storePending(store, session.id, pending)),
    matchedId: matched?.fingerprint.id ?? null,
    searchedAtMs,
  };
}

export async function loadEvidence(
  store: Store,
  { session, workspace }: Entry,
  { residuals, pending, matchedId, searchedAtMs }: Evidence,
): Promise<void> {
  const loaded: Residual[] = [];
  for (const stored of residuals) {
    const held = workspace.residuals.find(
      (residual) => storedResiduals.get(residual)?.data.id === stored.data.id,
    );
    loaded.push(held ?? (await loadResidual(store, session.id, stored)));
  }
  // What was fetched for a photo that came to nothing may be of another size.
  if (!workspace.residuals.some((residual) => loaded.includes(residual)))
    workspace.others = workspace.candidates = null;
  workspace.residuals = loaded;
  workspace.searchedAtMs = searchedAtMs;
  const heldId = workspace.pending && storedPendings.get(workspace.pending)?.bytes.id;
  if (!pending || heldId !== pending.bytes.id)
    workspace.pending = pending && (await loadPending(store, session.id, pending));
  const [size] = loaded;
  const candidates =
    size && matchedId !== null ? await fetchCandidates(store, session, workspace, size) : [];
  workspace.matched = candidates.find(({ fingerprint }) => fingerprint.id === matchedId) ?? null;
}
