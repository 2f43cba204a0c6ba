import { encodeChallenge } from "../challenge/draw.ts";
import { readChallenge } from "../challenge/read.ts";
import { decodePhoto } from "../photo/decode.ts";
import { compare } from "../prnu/compare.ts";
import { enrol } from "../prnu/enrol.ts";
import { refine } from "../prnu/refine.ts";
import { fillResidual } from "../prnu/residual.ts";
import { collectYoungGarbage } from "./garbage.ts";
import { warmUp } from "./warm-up.ts";

const jobs = {
  encodeChallenge,
  readChallenge,
  decodePhoto,
  fillResidual,
  enrol,
  compare,
  refine,
  warmUp,
};

export type Jobs = typeof jobs;

export interface Task {
  readonly job: keyof Jobs;
  readonly input: readonly unknown[];
}

/** A worker thread's entry. */
export default async function runTask({ job, input }: Task): Promise<unknown> {
  const result = await (jobs[job] as (...values: readonly unknown[]) => unknown)(...input);
  setImmediate(collectYoungGarbage);
  return result;
}
