import type { Finding, FindingKind } from "../../contract/audit-proof.ts";
import type { Store } from "../../store/open.ts";
import { CheckpointReader } from "./checkpoint-reader.ts";
import { type ChainState, type Seal, stateOf } from "./records.ts";
import { readSeal } from "./seal.ts";

/** All that has been signed about a log. Close `file` after use. */
export interface Evidence {
  readonly file: CheckpointReader;
  /** Null also where the file is newer, as after a crash between the two writes. */
  readonly seal: Seal | null;
  readonly sealMissing: boolean;
  /** Null if the log has never been signed. */
  readonly state: ChainState | null;
}

/** A running signer passes the seal that it `remembers`, since both stored ones may be gone. */
export async function openEvidence(
  store: Store,
  dataDir: string,
  remembers?: Seal,
): Promise<Evidence> {
  // The signer writes the file first, so in this order the file is never behind by accident.
  let stored = await readSeal(store);
  const file = await CheckpointReader.open(store, dataDir);
  const { header } = file;
  if (stored === "absent" && header) stored = await readSeal(store);
  const sealMissing = stored === "forged" || (stored === "absent" && !!(header ?? remembers));
  const seal = remembers ?? (typeof stored === "string" ? null : stored);
  if (!seal || (header && header.epoch > seal.epoch))
    return { file, seal: null, sealMissing, state: header && stateOf(header) };
  const compacted = header?.epoch === seal.epoch && header.anchor.seq > seal.anchor.seq;
  const anchor = compacted ? header.anchor : seal.anchor;
  return { file, seal, sealMissing, state: { ...stateOf(seal), anchor } };
}

/**
 * What is wrong with the evidence itself, once its file has been read to the end. `wasSigned` is the
 * log's own word that there should be some.
 */
export function faultsOf(
  { file, seal, sealMissing, state }: Evidence,
  wasSigned = false,
): Finding[] {
  const kinds: FindingKind[] = [];
  const filedSeq = seal?.filedSeq ?? null;
  const allGone = wasSigned && !state;
  if (file.fault === "checkpoints-damaged") kinds.push(file.fault);
  else if (file.fault && (filedSeq !== null || allGone)) kinds.push(file.fault);
  else if (filedSeq !== null && file.head.seq < filedSeq) kinds.push("checkpoints-cut");
  if (sealMissing || allGone) kinds.push("seal-missing");
  return kinds.map((kind) => ({ kind, seq: null, lastSeq: null }));
}
