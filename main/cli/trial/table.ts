import type { Counts, ModelReport, Range, TrialReport } from "../../trial/report.ts";

const NONE = "none";

function counted(counts: Counts): string {
  const byNumber = Object.entries(counts).sort(([, a = 0], [, b = 0]) => b - a);
  return byNumber.map(([word, number]) => `${number} ${word}`).join(", ") || NONE;
}

function ranged(range: Range | null): string {
  if (!range) return NONE;
  const [min, median, max] = [range.min, range.median, range.max].map(Math.round);
  return min === max ? `${min}` : `${min} to ${max}, median ${median}`;
}

function modelTable(report: ModelReport): string {
  const { matchedShare, purchasesCompared, impostors } = report;
  const { highestScore, accepted, comparisons } = impostors;
  const rows = {
    Phones: report.phones,
    Photos: report.photos,
    Retakes: counted(report.retakes),
    "Wrong challenges": counted(report.wrongChallenges),
    Enrolments: counted(report.enrolments),
    "Photos to enrol": ranged(report.photosToEnrol),
    Purchases: counted(report.purchases),
    Matched:
      matchedShare === null ? NONE : `${(100 * matchedShare).toFixed(1)} % of ${purchasesCompared}`,
    Scores: ranged(report.scores),
    "Highest impostor":
      highestScore === null
        ? NONE
        : `${highestScore.toFixed(1)}; ${accepted} of ${comparisons} accepted`,
    "Probe check": counted(report.probe),
    "Forgery check": counted(report.forgery),
  };
  const lines = Object.entries(rows).map(([name, value]) => `  ${name.padEnd(18)}${value}`);
  return [report.model, ...lines].join("\n");
}

export function reportText({ models, damagedFiles }: TrialReport): string {
  const parts = models.map(modelTable);
  if (models.length === 0) parts.push("No photos are kept. Start a trial with: grainpass --trial");
  if (damagedFiles.length > 0) parts.push(`Damaged files skipped: ${damagedFiles.length}`);
  return parts.join("\n\n");
}
