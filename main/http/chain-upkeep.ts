import { setTimeout as sleep } from "node:timers/promises";
import { shopIdOf } from "../audit/chain/evidence-key.ts";
import { applyRetention } from "../audit/chain/retention.ts";
import { ShopSigners } from "../audit/chain/shop-signers.ts";
import { Signer, type SignerOptions } from "../audit/chain/signer.ts";
import { describeFinding } from "../contract/audit-findings.ts";
import type { Context } from "../sessions/context.ts";
import type { Store } from "../store/open.ts";
import { forgetOldTickets } from "../store/postgres/export-tickets.ts";
import { repeat } from "./repeat.ts";

/** For so long a new row is unsigned. No verdict waits for its checkpoint. */
const SIGN_MS = 250;
/** After a failure, so that a full disk does not fill the log with its errors. */
const RETRY_MS = 5_000;
const TIDY_MS = 60_000;
/** Signing a long log afresh takes a while. Neither the start nor the stop waits longer for that. */
const PATIENCE_MS = 1_000;

/** The work on one log in SQLite, or on every shop's in PostgreSQL. */
interface Upkeep {
  /** The current shop's. */
  signer(): Signer;
  sign(): Promise<void>;
  tidy(signal: AbortSignal): Promise<void>;
  finish(): Promise<void>;
}

type Report = (task: "checkpoint" | "retention", error: unknown) => void;

const upkeeps = new WeakMap<Store, Upkeep>();

export function signerOf({ store }: Context): Signer {
  const upkeep = upkeeps.get(store);
  if (!upkeep) throw new Error("This verifier does not sign its log.");
  return upkeep.signer();
}

async function upkeepOfOne(
  options: SignerOptions,
  failed: (error: unknown) => void,
): Promise<Upkeep> {
  const signer = await Signer.open(options);
  return {
    signer: () => signer,
    sign: () => signer.sign(),
    async tidy(signal): Promise<void> {
      await applyRetention(signer, { ...options, signal });
      await signer.compact().catch(failed);
    },
    finish: () => signer.finish(),
  };
}

function upkeepOfAll(options: SignerOptions, onFailure: Report): Upkeep {
  const signers = new ShopSigners({ ...options, retryMs: RETRY_MS, onFailure });
  return {
    signer: () => signers.of(shopIdOf(options.store) ?? ""),
    sign: () => signers.signNewRows(),
    async tidy(signal): Promise<void> {
      await forgetOldTickets(options.store.db, options.now());
      await signers.tidy(signal);
    },
    finish: () => signers.finish(),
  };
}

/** The result stops it. That comes after the verifier's last audit row. */
export async function startChainUpkeep(
  { store, now, log }: Context,
  dataDir: string,
): Promise<() => Promise<void>> {
  const [stopping, outOfPatience] = [new AbortController(), new AbortController()];
  let [retryAtMs, tidiedAtMs] = [0, Number.NEGATIVE_INFINITY];
  const report: Report = (task, error) => {
    if (error !== outOfPatience.signal.reason) log({ type: "task-failed", task, error });
  };
  function failed(error: unknown): void {
    retryAtMs = performance.now() + RETRY_MS;
    report("checkpoint", error);
  }
  const options: SignerOptions = {
    store,
    dataDir,
    now,
    signal: outOfPatience.signal,
    onBreak(findings) {
      const which = store.cluster ? ` of the shop "${shopIdOf(store)}"` : "";
      const found = findings.map(describeFinding).join(" ");
      report("checkpoint", new Error(`The audit log${which} is broken. ${found}`));
    },
  };
  const upkeep = store.cluster ? upkeepOfAll(options, report) : await upkeepOfOne(options, failed);
  upkeeps.set(store, upkeep);
  const first = upkeep.signer().sign().catch(failed);
  await Promise.race([first, sleep(PATIENCE_MS, null, { ref: false })]);

  const stopSigning = repeat("checkpoint", SIGN_MS, log, async () => {
    if (performance.now() >= retryAtMs) await upkeep.sign().catch(failed);
  });
  const stopTidying = repeat("retention", SIGN_MS, log, async () => {
    if (Math.abs(now() - tidiedAtMs) < TIDY_MS) return;
    tidiedAtMs = now();
    await upkeep.tidy(stopping.signal);
  });
  return async () => {
    stopping.abort();
    const timer = setTimeout(() => outOfPatience.abort(), PATIENCE_MS);
    await Promise.all([first, stopSigning(), stopTidying()]);
    await upkeep.finish().catch(failed);
    clearTimeout(timer);
  };
}
