import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { SealedFolder } from "../../trial/folder.ts";
import { count, ModelTally, modelReport, type TrialReport } from "../../trial/report.ts";
import { readSessions } from "../../trial/sessions.ts";
import { rescoreEnrolment } from "./enrolment.ts";
import { Gallery } from "./gallery.ts";
import { rereadPhotos } from "./photos.ts";
import { rescorePurchase } from "./purchase.ts";

/** Judges every kept photo again. Only one session's photos are in memory at a time. */
export async function rescore(
  folder: SealedFolder,
  say: (line: string) => void,
): Promise<TrialReport> {
  const damagedFiles: string[] = [];
  const skip = (name: string): void => {
    damagedFiles.push(name);
    say(`Skipped ${join(folder.path, name)}: it is damaged, incomplete or another terminal's.`);
  };
  const kept = await readSessions(folder, skip);
  // Enrolments come first, so that every purchase meets every other phone.
  const sessions = kept.toSorted((a, b) => Number(b.kind === "enrol") - Number(a.kind === "enrol"));
  const tallies = new Map<string, ModelTally>();
  const phoneOfBrowser = new Map<string, string>();
  const scratchPath = await mkdtemp(join(tmpdir(), "grainpass-trial-"));
  try {
    const gallery = new Gallery(scratchPath);
    for (const [index, session] of sessions.entries()) {
      const { model, kind, phoneId, browserHash } = session;
      say(`Session ${index + 1} of ${sessions.length}: ${model}`);
      const tally = tallies.get(model) ?? new ModelTally();
      tallies.set(model, tally);
      // One browser is one phone, also across accounts and failed enrolments.
      const phone =
        phoneOfBrowser.get(browserHash) ??
        phoneOfBrowser.get(gallery.own(session)[0]?.session.browserHash ?? "") ??
        phoneId ??
        browserHash;
      phoneOfBrowser.set(browserHash, phone);
      tally.phones.add(phone);
      const residuals = await rereadPhotos(folder, session, tally, skip);
      if (kind === "enrol")
        count(tally.enrolments, await rescoreEnrolment(gallery, session, residuals, tally));
      else count(tally.purchases, await rescorePurchase(gallery, session, residuals, tally));
    }
  } finally {
    await rm(scratchPath, { recursive: true, force: true });
  }
  const models = [...tallies].map(([model, tally]) => modelReport(model, tally));
  return { models: models.sort((a, b) => a.model.localeCompare(b.model)), damagedFiles };
}
