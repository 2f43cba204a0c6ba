import type { ChallengeReading, PatchPlace, ProbePatch } from "../challenge/types.ts";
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

/** For each tile of a residual, 1 if none of these patches covers it. */
export function tilesOutside(residual: Residual, patches: readonly PatchPlace[]): Uint8Array {
  const grid = tileGrid(residual);
  const outside = new Uint8Array(grid.tiles).fill(1);
  for (let tile = 0; tile < grid.tiles; tile++) {
    const { x, y } = tileCentre(grid, tile, residual);
    for (const at of patches) {
      const across = at.x - x;
      const down = at.y - y;
      const reach = REACH * at.side;
      if (across * across + down * down > reach * reach) continue;
      outside[tile] = 0;
      break;
    }
  }
  return outside;
}

export function tilesOutsideProbe(residual: Residual, reading: ChallengeReading): Uint8Array {
  return tilesOutside(
    residual,
    reading.kind === "found" ? probedPatches(reading.probe.patches) : [],
  );
}

/**
 * The residual as evidence for a purchase: only tiles that show this challenge's probe keep their
 * weight. A victim's old photo around a pasted challenge, or under a part of it, then counts for
 * nothing.
 */
export function withinProbe(residual: Residual, reading: ChallengeReading): Residual {
  const weights = residual.weights.slice();
  tilesOutsideProbe(residual, reading).forEach((outside, tile) => {
    if (outside) weights.fill(0, tile * BANDS, (tile + 1) * BANDS);
  });
  return { ...residual, weights };
}
