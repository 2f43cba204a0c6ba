import type { Finding } from "../../contract/audit-proof.ts";
import type { Store } from "../../store/open.ts";
import { openBreaks, withFindings, without } from "./breaks.ts";
import { type Evidence, openEvidence } from "./evidence.ts";
import { Inspection } from "./inspection.ts";
import { edgeSeq } from "./log-rows.ts";
import { type Block, blocksOf } from "./marks.ts";
import { CHAIN_START, type ChainState, type Seal } from "./records.ts";
import { type Watch, watchedPages } from "./verify.ts";

/** The log as it is now, with all that is wrong with it: what it takes to sign it afresh. */
export interface Survey {
  /** For the next epoch. Its breaks include `found`. */
  readonly state: ChainState;
  readonly found: readonly Finding[];
  readonly blocks: readonly Block[];
  readonly neverSigned: boolean;
}

interface SurveyOptions extends Watch {
  readonly remembers: Seal | undefined;
  readonly endSeq: number;
  readonly nowMs: number;
}

async function readAll(
  store: Store,
  evidence: Evidence,
  options: SurveyOptions,
): Promise<[Inspection, Block[]]> {
  const inspection = new Inspection(store, evidence, options.endSeq);
  const blocks: Block[] = [];
  try {
    for await (const page of watchedPages(store, inspection, options))
      blocks.push(...blocksOf(page));
    return [inspection, blocks];
  } finally {
    await evidence.file.close();
  }
}

export async function survey(
  store: Store,
  dataDir: string,
  options: SurveyOptions,
): Promise<Survey> {
  const evidence = await openEvidence(store, dataDir, options.remembers);
  let [inspection, blocks] = await readAll(store, evidence, options);
  const { epoch = 0, sinceMs = options.nowMs, breaks = [] } = evidence.state ?? {};
  const found = without(openBreaks(breaks), inspection.findings());
  const state: ChainState = {
    epoch: epoch + 1,
    sinceMs,
    anchor: inspection.anchor,
    breaks: withFindings(breaks, found, options.nowMs),
  };
  // An emptied log begins again at 1, below the anchor. Its rows must be signed all the same.
  const firstSeq = (await edgeSeq(store.db, "min")) ?? 1;
  if (firstSeq > state.anchor.seq) return { state, found, blocks, neverSigned: !evidence.state };
  const restarted = { ...state, anchor: { ...CHAIN_START, seq: Math.min(0, firstSeq - 1) } };
  [, blocks] = await readAll(store, { ...evidence, seal: null, state: restarted }, options);
  return { state: restarted, found, blocks, neverSigned: !evidence.state };
}
