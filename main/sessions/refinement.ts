import { appendAudit } from "../store/audit.ts";
import { replaceFingerprint, sealFingerprint } from "../store/fingerprints.ts";
import { discard } from "../workers/garbage.ts";
import type { Context } from "./context.ts";
import type { SessionRecord } from "./record.ts";
import type { Workspace } from "./workspace.ts";

/** Only photos that a second factor has vouched for may change a fingerprint. */
export function mayRefine({ state, reason }: SessionRecord): boolean {
  return state === "approved" && (reason === "camera-and-browser" || reason === "camera-and-pin");
}

/** Improves the matched fingerprint with the session's photos. A failure only leaves it as it is. */
export async function refineFingerprint(
  { store, analyst, now, log }: Context,
  session: SessionRecord,
  { matched, residuals }: Workspace,
): Promise<void> {
  if (!matched) return;
  const { fingerprint } = matched;
  try {
    const refined = await analyst.refine(fingerprint.bytes, residuals);
    if (!refined) return;
    const sealed = await sealFingerprint(store.keys, fingerprint, refined);
    discard(refined);
    await store.db.transaction().execute(async (tx) => {
      if (!(await replaceFingerprint(tx, fingerprint, sealed))) return;
      await appendAudit(tx, {
        event: { type: "fingerprint-refined", fingerprintId: fingerprint.id },
        actor: "verifier",
        atMs: now(),
        sessionId: session.id,
        accountId: session.accountId,
        lane: session.lane,
      });
    });
    discard(sealed);
  } catch (error) {
    log({ type: "task-failed", task: "refinement", error });
  }
}
