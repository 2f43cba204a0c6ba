import { acknowledgeBreaks } from "../../audit/chain/acknowledge.ts";
import { findingsId } from "../../audit/chain/breaks.ts";
import { Signer } from "../../audit/chain/signer.ts";
import { verifyAuditLog } from "../../audit/chain/verify.ts";
import { describeFinding } from "../../contract/audit-findings.ts";
import { AcknowledgementReason, type Finding } from "../../contract/audit-proof.ts";
import type { Store } from "../../store/open.ts";
import { UsageError } from "../usage-error.ts";
import { claimSigning, print, type ShopOptions, withShop } from "./shop.ts";

async function acknowledgeAll(
  store: Store,
  dataDir: string,
  reason: string,
): Promise<readonly Finding[]> {
  const unlock = claimSigning(store, dataDir);
  if (!unlock) {
    throw new UsageError(
      `A verifier is using ${dataDir}. Acknowledge the break in the office, or stop it first.`,
    );
  }
  try {
    const { findings } = await verifyAuditLog(store, dataDir);
    if (findings.length === 0) return findings;
    const signer = await Signer.open({ store, dataDir, now: Date.now });
    const seen = { findingsId: findingsId(findings), reason };
    const accepted = await acknowledgeBreaks(signer, seen, "command-line", Date.now());
    await signer.finish();
    if (accepted) return findings;
    throw new UsageError(`The log in ${dataDir} changed meanwhile. Verify it again.`);
  } finally {
    unlock();
  }
}

export async function acknowledge(options: ShopOptions & { reason: string }): Promise<void> {
  const reason = AcknowledgementReason.safeParse(options.reason);
  if (!reason.success) throw new UsageError(`--reason: ${reason.error.issues[0]?.message}.`);
  const acknowledged = await withShop(options, (store, dataDir) =>
    acknowledgeAll(store, dataDir, reason.data),
  );
  const lines = acknowledged.map((finding) => `Acknowledged: ${describeFinding(finding)}`);
  print(options.json, { acknowledged }, lines.join("\n") || "There is no break to acknowledge.");
}
