import type { PhotoProblem } from "../contract/hints.ts";
import type { GreyImage } from "../photo/image.ts";
import { PROBE_SCORE, poolPatches } from "./evidence.ts";
import { layOut } from "./layout.ts";
import { locateChallenge } from "./locate.ts";
import { measureField, patchPlaces } from "./patches.ts";
import { parsePayload } from "./payload.ts";
import { readQrCodes } from "./qr.ts";
import { problemWithField, problemWithoutCode } from "./quality.ts";
import type { Challenge, ChallengeReading, PatchPlace } from "./types.ts";

/**
 * The probe counts as missing only from a photo that promised this much. A genuine photo would have
 * to keep under a quarter of the promised correlation; simulated heavy denoising left 0.4 of it.
 */
const CONCLUSIVE_EXPECTED_SCORE = 16 * PROBE_SCORE;

function poor(problem: PhotoProblem): ChallengeReading {
  return { kind: "poor", problem };
}

/**
 * Finds a challenge in a hand-held photo and measures its probe. `onLocated` learns where the
 * patches are, before they are measured.
 */
export async function readChallenge(
  photo: GreyImage,
  challenge: Challenge,
  onLocated?: (places: readonly PatchPlace[]) => void,
): Promise<ChallengeReading> {
  const codes = await readQrCodes(photo, (text) => text === challenge.payload);
  const code = codes.find(({ text }) => text === challenge.payload);
  if (!code) {
    const other = codes.find(({ text }) => parsePayload(text) !== null);
    if (other) return { kind: "other", payload: other.text };
    return poor(codes.length > 0 ? "code-unreadable" : problemWithoutCode(photo));
  }

  const layout = layOut(challenge);
  const location = locateChallenge(photo, layout, code);
  onLocated?.(patchPlaces(layout, location, challenge.probeSeed));
  const field = measureField(photo, layout, location, challenge.probeSeed);
  const problem = problemWithField(photo, layout, location, field);
  if (problem) return poor(problem);

  const probe = poolPatches(field.patches);
  const isConclusive = (probe.expectedScore ?? 0) >= CONCLUSIVE_EXPECTED_SCORE;
  if (probe.score < PROBE_SCORE && !isConclusive) return poor("blurred");
  return { kind: "found", probe };
}
