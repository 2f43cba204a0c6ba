import { FRAME_12MP, simulatedCamera } from "./camera.ts";
import { figure, heading, target, timed } from "./output.ts";
import { withServer } from "./served.ts";
import { Shopper } from "./shopper.ts";
import { fingerprintTarget, stallTarget } from "./verdicts.ts";

/** Of each side: 12, 48 and 108 megapixels. */
const SCALES = [1, 2, 3];

interface Cost {
  readonly ms: number;
  readonly peakBytes: number;
}

function growth(name: string, times: number, pixelTimes: number): void {
  target(name, `${times.toFixed(1)} times`, `at most ${pixelTimes}`, times <= pixelTimes);
}

/** A new verifier for each size, with one enrolment and one purchase: large photos are slow to simulate. */
export async function benchScaling(scratch: string, flags: readonly string[]): Promise<void> {
  let smallest: Cost | undefined;
  for (const scale of SCALES) {
    const size = { width: scale * FRAME_12MP.width, height: scale * FRAME_12MP.height };
    heading(`One enrolment and one purchase at ${(size.width * size.height) / 1e6} MP`);
    await withServer(scratch, ["--enrolment-photos", "2", ...flags], async (served) => {
      const shopper = new Shopper(served, simulatedCamera(size));
      await shopper.enrol();
      const [{ ms, decodeMs, reply }] = await shopper.buy(1);
      const { peakBytes, longestStallMs } = await served.read();
      figure(`verdict: ${reply.state}`, timed(ms, ms / decodeMs));
      figure("peak memory", `${(peakBytes / 1e6).toFixed(0)} MB`);
      if (smallest) {
        growth("time, against 12 MP", ms / smallest.ms, scale ** 2);
        growth("memory, against 12 MP", peakBytes / smallest.peakBytes, scale ** 2);
      }
      smallest ??= { ms, peakBytes };
      fingerprintTarget("stored fingerprint", served);
      stallTarget("longest stall", longestStallMs);
    });
  }
}
