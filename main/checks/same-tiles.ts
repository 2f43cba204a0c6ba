import type { ChallengeReading, ProbePatch } from "../challenge/types.ts";
import { BANDS, tileCentre, tileGrid } from "../prnu/layout.ts";
import type { Residual } from "../prnu/types.ts";

/** A patch holds the probe if it has this share of the correlation that the best quarter reaches. */
const PROBED_SHARE = 0.25;
/** In patch sides. A square's corner is 0.71 from its centre. */
const REACH = 0.75;

function probedPatches(patches: readonly ProbePatch[]): ProbePatch[] {
  const sorted = patches.map(({ correlation }) => correlation).sort((a, b) => b - a);
  const least = PROBED_SHARE * (sorted[sorted.length >> 2] ?? 0);
  return patches.filter(({ correlation }) => correlation > 0 && correlation >= least);
}

/**
 * The residual as evidence for a purchase: only tiles that show this challenge's probe keep their
 * weight. A victim's old photo around a pasted challenge, or under a part of it, then counts for
 * nothing.
 */
export function withinProbe(residual: Residual, reading: ChallengeReading): Residual {
  const patches = reading.kind === "found" ? probedPatches(reading.probe.patches) : [];
  const weights = residual.weights.slice();
  const grid = tileGrid(residual);
  for (let tile = 0; tile < grid.tiles; tile++) {
    const { x, y } = tileCentre(grid, tile, residual);
    const probed = patches.some(
      (at) => (at.x - x) ** 2 + (at.y - y) ** 2 <= (REACH * at.side) ** 2,
    );
    if (!probed) weights.fill(0, tile * BANDS, (tile + 1) * BANDS);
  }
  return { ...residual, weights };
}
