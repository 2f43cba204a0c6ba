import { MAX_PHOTO_BYTES } from "../../main/contract/hints.ts";
import { query } from "../support/verifier.ts";
import { FRAME_12MP, simulatedCamera } from "./camera.ts";
import { figure, heading, target, timed } from "./output.ts";
import { type Served, withServer } from "./served.ts";
import { Shopper, type Verdict } from "./shopper.ts";
import { median, percentile } from "./timing.ts";

const [PURCHASES, RUSHES, RUSH_PURCHASES, WEAK_PURCHASES] = [40, 2, 5, 6];
/** The pattern is strong enough to enrol, and then so faint that two photos seldom suffice. */
const WEAK_STRENGTH = { enrolment: 0.0008, purchase: 0.00042 };
const MAX_DECODES = 3;
const MAX_FINGERPRINT_BYTES = 4e6;
const MAX_PEAK_BYTES = 600e6;
const MAX_STALL_MS = 50;

function atShare(verdicts: readonly Verdict[], share: number): { text: string; decodes: number } {
  const decodes = percentile(
    verdicts.map(({ ms, decodeMs }) => ms / decodeMs),
    share,
  );
  return {
    text: timed(
      percentile(
        verdicts.map(({ ms }) => ms),
        share,
      ),
      decodes,
    ),
    decodes,
  };
}

function describe(verdicts: readonly Verdict[]): string {
  const kinds = Map.groupBy(
    verdicts,
    ({ reply }) => `${reply.state} after ${reply.photosAccepted} photos`,
  );
  return [...kinds].map(([kind, some]) => `${some.length} ${kind}`).join(", ");
}

export function fingerprintTarget(name: string, { dataDir }: Served): void {
  const [{ bytes }] = query<{ bytes: number }>(
    dataDir,
    "select max(length(sealed)) as bytes from fingerprint_data",
  );
  target(
    name,
    `${(bytes / 1e6).toFixed(2)} MB`,
    `at most ${MAX_FINGERPRINT_BYTES / 1e6}`,
    bytes <= MAX_FINGERPRINT_BYTES,
  );
}

export function stallTarget(name: string, ms: number): void {
  target(name, `${ms.toFixed(0)} ms`, `at most ${MAX_STALL_MS}`, ms <= MAX_STALL_MS);
}

/** Decoders ignore what follows a JPEG's end, so this is a good photo of the largest size allowed. */
async function sendLargestUpload(shopper: Shopper): Promise<void> {
  const { session, photo } = await shopper.shoot(await shopper.begin());
  await shopper.upload({ session, photo: Buffer.concat([photo], MAX_PHOTO_BYTES) });
}

export function benchVerdicts(scratch: string, flags: readonly string[]): Promise<void> {
  heading("From the last byte to the verdict at 12 MP");
  return withServer(scratch, ["--enrolment-photos", "8", ...flags], async (served) => {
    figure("start-up", `${served.startUpMs.toFixed(0)} ms`);
    const shopper = new Shopper(served, simulatedCamera(FRAME_12MP));
    figure("enrolment of 8 photos", atShare([await shopper.enrol()], 1).text);
    const verdicts = await shopper.buy(PURCHASES);
    figure("purchases", describe(verdicts));
    figure("  sharp's decode, median", timed(median(verdicts.map(({ decodeMs }) => decodeMs)), 1));
    const { text, decodes } = atShare(verdicts, 0.5);
    const approved = verdicts.every(({ reply }) => reply.state === "approved");
    target("  median", text, `at most ${MAX_DECODES}`, approved && decodes <= MAX_DECODES);
    figure("  95th percentile", atShare(verdicts, 0.95).text);

    const rushed: Verdict[] = [];
    for (let rush = 0; rush < RUSHES; rush++) rushed.push(...(await shopper.rush(RUSH_PURCHASES)));
    figure("purchases back to back", describe(rushed));
    figure("  median", atShare(rushed, 0.5).text);
    figure("  slowest", atShare(rushed, 1).text);

    const before = await served.read();
    figure("peak memory so far", `${(before.peakBytes / 1e6).toFixed(0)} MB`);
    await sendLargestUpload(shopper);
    const { peakBytes, longestStallMs } = await served.read();
    fingerprintTarget("stored fingerprint", served);
    target(
      "peak memory, with a 40 MB upload",
      `${(peakBytes / 1e6).toFixed(0)} MB`,
      `under ${MAX_PEAK_BYTES / 1e6}`,
      peakBytes < MAX_PEAK_BYTES,
    );
    stallTarget(
      "longest stall, with a 40 MB upload",
      Math.max(before.longestStallMs, longestStallMs),
    );
  });
}

export function benchWeakSensor(scratch: string, flags: readonly string[]): Promise<void> {
  heading("The same with a weak sensor");
  return withServer(scratch, flags, async (served) => {
    let camera = simulatedCamera(FRAME_12MP, WEAK_STRENGTH.enrolment);
    const shopper = new Shopper(served, (screen) => camera(screen));
    const enrolment = await shopper.enrol();
    figure(`enrolment of ${enrolment.reply.photosAccepted} photos`, atShare([enrolment], 1).text);
    camera = simulatedCamera(FRAME_12MP, WEAK_STRENGTH.purchase);
    const verdicts = await shopper.buy(WEAK_PURCHASES);
    figure("purchases", describe(verdicts));
    const long = verdicts.filter(({ reply }) => reply.photosAccepted > 2);
    if (long.length === 0) return figure("  of 3 or 4 photos", "unavailable: two always sufficed");
    figure("  of 3 or 4 photos, median", atShare(long, 0.5).text);
    figure("  of 3 or 4 photos, slowest", atShare(long, 1).text);
  });
}
