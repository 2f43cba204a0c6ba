import type { CheckOutcome } from "../contract/checks.ts";

/** How often each word occurred. */
export type Counts<Word extends string = string> = Partial<Record<Word, number>>;

export interface Range {
  readonly min: number;
  readonly median: number;
  readonly max: number;
}

/** `incomplete`: today's code asks for a photo that the session did not take. */
export type EnrolmentResult = "enrolled" | "unsuitable" | "incomplete";
export type PurchaseResult =
  "matched" | "other-camera" | "inconclusive" | "too-few-photos" | "not-enrolled";

/** What re-scoring finds for one phone model, as it goes along. */
export class ModelTally {
  readonly phones: Set<string> = new Set();
  photos = 0;
  readonly retakes: Counts = {};
  readonly wrongChallenges: Counts = {};
  readonly probe: Counts<CheckOutcome> = {};
  readonly enrolments: Counts<EnrolmentResult> = {};
  readonly photosToEnrol: number[] = [];
  readonly purchases: Counts<PurchaseResult> = {};
  readonly scores: number[] = [];
  readonly forgery: Counts<CheckOutcome> = {};
  readonly impostors: { comparisons: number; accepted: number; highestScore: number | null } = {
    comparisons: 0,
    accepted: 0,
    highestScore: null,
  };
}

export interface ModelReport extends Omit<ModelTally, "phones" | "photosToEnrol" | "scores"> {
  readonly model: string;
  readonly phones: number;
  readonly photosToEnrol: Range | null;
  /** How many purchases had enough photos and an enrolment to compare them with. */
  readonly purchasesCompared: number;
  readonly matchedShare: number | null;
  readonly scores: Range | null;
}

export interface TrialReport {
  readonly models: readonly ModelReport[];
  readonly damagedFiles: readonly string[];
}

export function count<Word extends string>(counts: Counts<Word>, word: Word): void {
  counts[word] = (counts[word] ?? 0) + 1;
}

function rangeOf(values: readonly number[]): Range | null {
  const sorted = values.toSorted((a, b) => a - b);
  const [min, median, max] = [sorted[0], sorted[(sorted.length - 1) >> 1], sorted.at(-1)];
  if (min === undefined || median === undefined || max === undefined) return null;
  return { min, median, max };
}

export function modelReport(model: string, tally: ModelTally): ModelReport {
  const compared = tally.scores.length;
  return {
    model,
    ...tally,
    phones: tally.phones.size,
    photosToEnrol: rangeOf(tally.photosToEnrol),
    purchasesCompared: compared,
    matchedShare: compared > 0 ? (tally.purchases.matched ?? 0) / compared : null,
    scores: rangeOf(tally.scores),
  };
}
