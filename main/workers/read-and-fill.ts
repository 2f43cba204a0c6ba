import { readChallenge } from "../challenge/read.ts";
import type { Challenge, ChallengeReading } from "../challenge/types.ts";
import { tilesOutside, tilesOutsideProbe } from "../checks/same-tiles.ts";
import type { Photo } from "../photo/image.ts";
import { fillResidual } from "../prnu/residual.ts";
import type { SharedResidual } from "../prnu/shared-residual.ts";
import type { Extent } from "./analyst.ts";

/**
 * Reads the challenge while other threads start on the residual. It calls off the tiles that will
 * not count as soon as it knows them, and then joins those threads on the rest.
 */
export async function readAndFill(
  photo: Photo,
  challenge: Challenge,
  shared: SharedResidual,
  extent: Extent,
): Promise<ChallengeReading> {
  const { residual, unwanted } = shared;
  const reading = await readChallenge(photo, challenge, (places) => {
    if (extent === "probe") unwanted.set(tilesOutside(residual, places));
  });
  if (extent === "probe") unwanted.set(tilesOutsideProbe(residual, reading));
  fillResidual(photo, shared);
  return reading;
}
