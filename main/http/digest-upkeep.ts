import type { Context } from "../sessions/context.ts";
import { DigestFiller } from "../sessions/digest-filler.ts";
import { unlessElsewhere } from "./one-verifier.ts";
import { repeat } from "./repeat.ts";

/** A round of 10,000 fingerprints that all have their digests then takes 20 s. */
const STEP_MS = 1_000;

/** The result stops it. */
export function startDigestUpkeep(context: Context): () => Promise<void> {
  const filler = new DigestFiller(context);
  const stopStepping = repeat("digests", STEP_MS, context.log, () =>
    unlessElsewhere(context.store, "digests", () => filler.step()),
  );
  return () => {
    filler.stop();
    return stopStepping();
  };
}
