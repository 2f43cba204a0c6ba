import type { Command } from "commander";
import type { MatchDecision } from "../checks/match.ts";
import type { Residual } from "../prnu/types.ts";
import { UsageError } from "./usage-error.ts";

/** Every pair of reference photos is compared, so the time grows with their number's square. */
const MAX_PHOTOS = 100;

const MEANINGS: Readonly<Record<MatchDecision, string>> = {
  match: "the photos come from the reference camera",
  "no-match": "the photos come from another camera, lens or pixel size",
  inconclusive: "the evidence is too weak to tell; add photos of bright, plain scenes",
  unsuitable: "the reference photos carry a pattern that is not their sensor's",
};

interface MatchOptions {
  readonly reference: readonly string[];
  readonly query: readonly string[];
  readonly json?: boolean;
}

async function residualsOf(paths: readonly string[]): Promise<Residual[]> {
  const { readPhotoFile } = await import("./photo-file.ts");
  const { extractResidual } = await import("../prnu/residual.ts");
  const residuals: Residual[] = [];
  for (const path of paths) residuals.push(extractResidual(await readPhotoFile(path)));
  return residuals;
}

async function match({ reference, query, json }: MatchOptions): Promise<void> {
  if (Math.max(reference.length, query.length) > MAX_PHOTOS) {
    throw new UsageError(`--reference and --query take at most ${MAX_PHOTOS} photos each.`);
  }
  const { matchResiduals } = await import("../checks/match.ts");
  const result = matchResiduals(await residualsOf(reference), await residualsOf(query));
  const { decision, score, threshold } = result;
  const against = threshold === null ? "" : `, threshold ${threshold.toFixed(1)}`;
  const text = `${decision}: ${MEANINGS[decision]} (score ${score.toFixed(1)}${against})`;
  process.stdout.write(`${json ? JSON.stringify(result) : text}\n`);
}

export function registerMatch(program: Command): void {
  program
    .command("match")
    .description("tell whether photos come from the same camera as others")
    .requiredOption("--reference <photo...>", "photos that make the fingerprint")
    .requiredOption("--query <photo...>", "photos to judge together")
    .option("--json", "print one JSON object")
    .action(match);
}
