import { readChallenge } from "../../challenge/read.ts";
import type { ChallengeReading } from "../../challenge/types.ts";
import { checkProbe } from "../../checks/probe.ts";
import { withinProbe } from "../../checks/same-tiles.ts";
import { decodePhoto } from "../../photo/decode.ts";
import type { Photo } from "../../photo/image.ts";
import { frameSize, sameSize } from "../../prnu/layout.ts";
import { extractResidual } from "../../prnu/residual.ts";
import type { Residual } from "../../prnu/types.ts";
import { type PhotoEvidence, screenPhoto } from "../../sessions/policy.ts";
import { photoFile, readSealed, type SealedFolder } from "../../trial/folder.ts";
import type { PhotoRecord } from "../../trial/records.ts";
import { count, type ModelTally } from "../../trial/report.ts";
import type { KeptSession, Skip } from "../../trial/sessions.ts";
import { collectGarbage } from "../../workers/garbage.ts";

async function openPhoto(
  folder: SealedFolder,
  record: PhotoRecord,
  skip: Skip,
): Promise<Photo | null> {
  const name = photoFile(record.sessionId, record.challenge.serial, "photo");
  const decoded = await readSealed(folder, name).then(decodePhoto, () => null);
  if (decoded?.ok) return { ...decoded.photo, mirrorTagged: record.mirrorTagged };
  skip(name);
  return null;
}

function evidenceOf(
  reading: ChallengeReading,
  { cause }: PhotoRecord,
  sameMode: boolean,
): PhotoEvidence {
  if (reading.kind === "poor") return reading;
  if (reading.kind === "found")
    return { kind: "found", probe: checkProbe(reading).outcome, sameMode };
  // Only the running terminal knew where another challenge came from.
  if (cause === "challenge-expired") return { kind: "other", origin: "withdrawn" };
  return { kind: "other", origin: cause === "replayed-challenge" ? "earlier" : "foreign" };
}

/** Screens a session's photos as the terminal does, and gives the residuals of those that count. */
export async function rereadPhotos(
  folder: SealedFolder,
  session: KeptSession,
  tally: ModelTally,
  skip: Skip,
): Promise<Residual[]> {
  const residuals: Residual[] = [];
  for (const record of session.photos) {
    collectGarbage();
    const photo = await openPhoto(folder, record, skip);
    if (!photo) continue;
    tally.photos++;
    const reading = await readChallenge(photo, record.challenge);
    if (reading.kind === "found") count(tally.probe, checkProbe(reading).outcome);
    const sameMode = residuals.every((residual) => sameSize(residual, frameSize(photo)));
    const refused = screenPhoto(evidenceOf(reading, record, sameMode));
    if (!refused) {
      const residual = extractResidual(photo);
      residuals.push(session.kind === "enrol" ? residual : withinProbe(residual, reading));
    } else if (refused.kind === "retake") count(tally.retakes, refused.problem);
    else if (reading.kind === "other" && "reason" in refused)
      count(tally.wrongChallenges, refused.reason);
  }
  return residuals;
}
