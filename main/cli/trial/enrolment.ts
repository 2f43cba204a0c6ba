import { checkEnrolment } from "../../checks/enrolment.ts";
import { enrol } from "../../prnu/enrol.ts";
import { frameSize } from "../../prnu/layout.ts";
import type { Residual } from "../../prnu/types.ts";
import { MAX_OTHERS } from "../../sessions/enrolment.ts";
import { decideEnrolment } from "../../sessions/policy.ts";
import type { EnrolmentResult, ModelTally } from "../../trial/report.ts";
import type { KeptSession } from "../../trial/sessions.ts";
import type { Gallery } from "./gallery.ts";

/** Offers the photos one by one, as the session did, and adds a good fingerprint to the gallery. */
export async function rescoreEnrolment(
  gallery: Gallery,
  session: KeptSession,
  residuals: readonly Residual[],
  tally: ModelTally,
): Promise<EnrolmentResult> {
  const { minPhotos } = session;
  const [first] = residuals;
  if (!first) return "incomplete";
  const others = gallery.others(session, first).slice(0, MAX_OTHERS);
  const otherFingerprints = await gallery.fingerprints(others);
  for (let photos = minPhotos; photos <= residuals.length; photos++) {
    const enrolment = enrol(residuals.slice(0, photos), otherFingerprints);
    const { kind } = decideEnrolment({
      photos,
      minPhotos,
      photosWanted: enrolment.photosWanted,
      enrolment: checkEnrolment(enrolment).outcome,
      pin: "given-by-staff",
    });
    if (kind === "rejected") return "unsuitable";
    if (kind !== "enrolled") continue;
    const lookalikes = others.filter((_, index) => enrolment.lookalikes.includes(index));
    await gallery.add({ session, size: frameSize(first), lookalikes }, enrolment.fingerprint);
    tally.photosToEnrol.push(photos);
    return "enrolled";
  }
  return "incomplete";
}
