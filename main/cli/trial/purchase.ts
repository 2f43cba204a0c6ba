import { checkCamera } from "../../checks/camera.ts";
import { checkForgery } from "../../checks/forgery.ts";
import type { CheckOutcome } from "../../contract/checks.ts";
import { compare, MAX_REFERENCES, type Reference } from "../../prnu/compare.ts";
import { sameSize } from "../../prnu/layout.ts";
import type { Residual } from "../../prnu/types.ts";
import { MIN_PURCHASE_PHOTOS } from "../../sessions/limits.ts";
import { decidePurchase } from "../../sessions/policy.ts";
import { count, type ModelTally, type PurchaseResult } from "../../trial/report.ts";
import type { KeptSession } from "../../trial/sessions.ts";
import { collectGarbage } from "../../workers/garbage.ts";
import type { Gallery } from "./gallery.ts";

/** Keeps a report's time in proportion to its photos. */
const MAX_IMPOSTOR_PHONES = 32;

interface Judged {
  readonly camera: CheckOutcome;
  readonly forgery: CheckOutcome;
  /** Over the whole frame. The terminal stops at its threshold, which would hide the margin. */
  readonly score: number;
}

/** Offers the photos one by one, as the session did, until they decide or run out. */
function judge(residuals: readonly Residual[], references: readonly Reference[]): Judged {
  for (let photos = MIN_PURCHASE_PHOTOS; ; photos++) {
    const offered = residuals.slice(0, photos);
    const comparison = compare(offered, references);
    const camera = checkCamera(comparison.camera).outcome;
    const forgery = checkForgery(comparison.forgery).outcome;
    const { kind } = decidePurchase({
      photos,
      camera,
      forgery,
      browserKnown: true,
      withinLimit: true,
    });
    if (kind === "another-photo" && photos < residuals.length) continue;
    const score = compare(offered, references, { wholeFrame: true }).camera?.score ?? 0;
    return { camera, forgery, score };
  }
}

/** Judges a purchase against its own phone, and then as an impostor against others. */
export async function rescorePurchase(
  gallery: Gallery,
  session: KeptSession,
  residuals: readonly Residual[],
  tally: ModelTally,
): Promise<PurchaseResult> {
  const [first] = residuals;
  if (!first || residuals.length < MIN_PURCHASE_PHOTOS) return "too-few-photos";
  const { impostors } = tally;
  for (const other of gallery.others(session, first).slice(0, MAX_IMPOSTOR_PHONES)) {
    const { camera, score } = judge(residuals, [await gallery.reference(other)]);
    impostors.comparisons++;
    if (camera === "pass") impostors.accepted++;
    impostors.highestScore = Math.max(impostors.highestScore ?? score, score);
    collectGarbage();
  }

  const own = gallery.own(session);
  if (own.length === 0) return "not-enrolled";
  const fitting = own.filter(({ size }) => sameSize(size, first)).slice(0, MAX_REFERENCES);
  const references = await Promise.all(fitting.map((each) => gallery.reference(each)));
  const { camera, forgery, score } = judge(residuals, references);
  tally.scores.push(score);
  if (camera !== "pass") return camera === "fail" ? "other-camera" : "inconclusive";
  count(tally.forgery, forgery);
  return "matched";
}
