import { setTimeout as sleep } from "node:timers/promises";
import { applyRetention } from "../audit/chain/retention.ts";
import { Signer, type SignerOptions } from "../audit/chain/signer.ts";
import { describeFinding } from "../contract/audit-findings.ts";
import type { Context } from "../sessions/context.ts";
import type { Store } from "../store/open.ts";
import { repeat } from "./repeat.ts";

/** For so long a new row is unsigned. No verdict waits for its checkpoint. */
const SIGN_MS = 250;
/** After a failure, so that a full disk does not fill the log with its errors. */
const RETRY_MS = 5_000;
const TIDY_MS = 60_000;
/** Signing a long log afresh takes a while. Neither the start nor the stop waits longer for that. */
const PATIENCE_MS = 1_000;

const signers = new WeakMap<Store, Signer>();

export function signerOf({ store }: Context): Signer {
  const signer = signers.get(store);
  if (!signer) throw new Error("This verifier does not sign its log.");
  return signer;
}

/** The result stops it. That comes after the verifier's last audit row. */
export async function startChainUpkeep(
  { store, now, log }: Context,
  dataDir: string,
): Promise<() => Promise<void>> {
  const [stopping, outOfPatience] = [new AbortController(), new AbortController()];
  let [retryAtMs, tidiedAtMs] = [0, Number.NEGATIVE_INFINITY];
  function failed(error: unknown): void {
    retryAtMs = performance.now() + RETRY_MS;
    if (error !== outOfPatience.signal.reason)
      log({ type: "task-failed", task: "checkpoint", error });
  }
  const options: SignerOptions = {
    store,
    dataDir,
    now,
    signal: outOfPatience.signal,
    onBreak(findings) {
      const error = new Error(
        `The audit log is broken. ${findings.map(describeFinding).join(" ")}`,
      );
      log({ type: "task-failed", task: "checkpoint", error });
    },
  };
  const signer = await Signer.open(options);
  signers.set(store, signer);
  await Promise.race([signer.sign().catch(failed), sleep(PATIENCE_MS, null, { ref: false })]);

  const stopSigning = repeat("checkpoint", SIGN_MS, log, async () => {
    if (performance.now() >= retryAtMs) await signer.sign().catch(failed);
  });
  const stopTidying = repeat("retention", SIGN_MS, log, async () => {
    if (Math.abs(now() - tidiedAtMs) < TIDY_MS) return;
    tidiedAtMs = now();
    await applyRetention(signer, { ...options, signal: stopping.signal });
    await signer.compact().catch(failed);
  });
  return async () => {
    stopping.abort();
    const timer = setTimeout(() => outOfPatience.abort(), PATIENCE_MS);
    await Promise.all([stopSigning(), stopTidying()]);
    await signer.finish().catch(failed);
    clearTimeout(timer);
  };
}
