import type { Acknowledgement } from "../../contract/audit-proof.ts";
import { appendAudit } from "../../store/audit.ts";
import type { Actor } from "../../store/events.ts";
import { findingsId, openBreaks } from "./breaks.ts";
import type { ChainState } from "./records.ts";
import type { Signer } from "./signer.ts";
import type { Watch } from "./verify.ts";

/**
 * Accepts the log as it is now. Its breaks stay in every report, but no longer fail it. False if the
 * findings are not, or no longer, the ones that were seen.
 */
export async function acknowledgeBreaks(
  signer: Signer,
  { findingsId: seen, reason }: Acknowledgement,
  actor: Actor,
  atMs: number,
  watch: Watch = {},
): Promise<boolean> {
  await signer.recordBreaks(watch);
  let findings = 0;
  function change({ breaks }: ChainState): Partial<ChainState> {
    if (findingsId(openBreaks(breaks)) !== seen) return {};
    findings = openBreaks(breaks).length;
    return { breaks: breaks.map((known) => ({ acknowledged: { atMs, reason }, ...known })) };
  }
  await signer.amend(change, async (tx) => {
    if (findings === 0) return;
    await appendAudit(tx, { event: { type: "break-acknowledged", findings, reason }, actor, atMs });
  });
  await signer.sign();
  return findings > 0;
}
