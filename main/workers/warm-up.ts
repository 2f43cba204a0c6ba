import { createChallenge } from "../challenge/create.ts";
import { drawChallenge } from "../challenge/draw.ts";
import { readChallenge } from "../challenge/read.ts";
import type { ChallengeReading } from "../challenge/types.ts";
import type { GreyImage, Photo } from "../photo/image.ts";
import { compare } from "../prnu/compare.ts";
import { enrol } from "../prnu/enrol.ts";
import { extractResidual } from "../prnu/residual.ts";

/** The challenge at twice its size, with a border as a photo would have. */
const [SCALE, BORDER_PX, BORDER_LEVEL] = [2, 96, 60];

function framed(screen: GreyImage): Photo {
  const width = SCALE * screen.width + 2 * BORDER_PX;
  const height = SCALE * screen.height + 2 * BORDER_PX;
  const data = new Uint8Array(new SharedArrayBuffer(width * height)).fill(BORDER_LEVEL);
  for (let y = 0; y < SCALE * screen.height; y++) {
    const [from, to] = [Math.floor(y / SCALE) * screen.width, (y + BORDER_PX) * width + BORDER_PX];
    for (let x = 0; x < SCALE * screen.width; x++) {
      data[to + x] = screen.data[from + Math.floor(x / SCALE)] as number;
    }
  }
  return { width, height, data, mirrorTagged: false };
}

/** Examines a made-up photo, so that the first customer does not wait for the compiler. */
export function warmUp(): Promise<ChallengeReading> {
  const challenge = createChallenge({
    sessionId: "warm-up",
    abstract: { kind: "enrol", amountMinor: null, currency: "USD", reference: null },
    serial: 0,
    display: { width: 960, height: 720 },
    nowMs: 0,
  });
  const photo = framed(drawChallenge(challenge));
  const residual = extractResidual(photo);
  compare([residual, residual], [{ fingerprint: enrol([residual]).fingerprint, lookalikes: [] }]);
  return readChallenge(photo, challenge);
}
