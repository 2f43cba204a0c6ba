import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { createChallenge } from "../../main/challenge/create.ts";
import { drawChallenge, encodeChallenge } from "../../main/challenge/draw.ts";
import { readChallenge } from "../../main/challenge/read.ts";
import { checkCamera } from "../../main/checks/camera.ts";
import { decodePhoto } from "../../main/photo/decode.ts";
import { compare } from "../../main/prnu/compare.ts";
import { enrol } from "../../main/prnu/enrol.ts";
import { refine } from "../../main/prnu/refine.ts";
import { extractResidual } from "../../main/prnu/residual.ts";
import { peerMilliseconds } from "../evaluate/peer.ts";
import { FRAME_12MP, simulatedCamera } from "./camera.ts";
import { figure, heading, target, timed } from "./output.ts";
import { decodeMs, medianMs } from "./timing.ts";

const RUNS = 7;
const TIMES_FASTER = 20;

async function takePhotos(count: number) {
  const camera = simulatedCamera(FRAME_12MP);
  const abstract = { kind: "verify", amountMinor: 1250, currency: "EUR", reference: null } as const;
  const taken = [];
  for (let serial = 0; serial < count; serial++) {
    const challenge = createChallenge({
      sessionId: "bench",
      abstract,
      serial,
      display: null,
      nowMs: 0,
    });
    const jpeg = await camera(drawChallenge(challenge));
    const decoded = await decodePhoto(jpeg);
    if (!decoded.ok) throw new Error(`A simulated photo is ${decoded.problem}.`);
    taken.push({ challenge, jpeg, photo: decoded.photo, residual: extractResidual(decoded.photo) });
  }
  return taken;
}

/** Each stage alone on this thread, and then the peer on the same photo. */
export async function benchStages(scratch: string, peerFolder: string | undefined): Promise<void> {
  heading(`Stages at 12 MP, median of ${RUNS}`);
  const taken = await takePhotos(5);
  const { challenge, jpeg, photo } = taken[4];
  const residuals = taken.map(({ residual }) => residual);
  const [enrolled, queries] = [residuals.slice(0, 3), residuals.slice(3)];
  const { fingerprint } = enrol(enrolled);
  const references = [{ fingerprint, lookalikes: [] }];
  // A stage that gives up early would look fast.
  const found = (await readChallenge(photo, challenge)).kind === "found";
  const matched = checkCamera(compare(queries, references).camera).outcome === "pass";
  if (!found || !matched || !refine(fingerprint, queries))
    throw new Error("The simulated phone was not recognised.");

  const baselineMs = await decodeMs(jpeg, 3 * RUNS);
  figure(`sharp's decode of ${(jpeg.length / 1e6).toFixed(1)} MB`, timed(baselineMs, 1));
  const stages = {
    decodePhoto: () => decodePhoto(jpeg),
    readChallenge: () => readChallenge(photo, challenge),
    extractResidual: () => extractResidual(photo),
    "compare, 2 photos": () => compare(queries, references),
    "enrol, 3 photos": () => enrol(enrolled),
    "refine, 2 photos": () => refine(fingerprint, queries),
    "drawing a challenge": () => encodeChallenge(challenge),
  };
  for (const [name, stage] of Object.entries(stages)) {
    const ms = await medianMs(RUNS, stage);
    figure(name, timed(ms, ms / baselineMs));
  }
  const ownMs = await medianMs(RUNS, () =>
    compare([extractResidual(photo)], references, { wholeFrame: true }),
  );
  figure("residual and whole-frame score", timed(ownMs, ownMs / baselineMs));

  if (!peerFolder) return figure("prnu-python", "unavailable: name its folder with --peer");
  const path = join(scratch, "frame.jpg");
  await writeFile(path, jpeg);
  const peerMs = peerMilliseconds(peerFolder, path);
  figure("the same in prnu-python", timed(peerMs, peerMs / baselineMs));
  const times = peerMs / ownMs;
  target(
    "faster than prnu-python",
    `${times.toFixed(1)} times`,
    `at least ${TIMES_FASTER}`,
    times >= TIMES_FASTER,
  );
}
