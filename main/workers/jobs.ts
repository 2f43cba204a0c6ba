import { encodeChallenge } from "../challenge/draw.ts";
import { readChallenge } from "../challenge/read.ts";
import { decodePhoto } from "../photo/decode.ts";
import { compare } from "../prnu/compare.ts";
import { enrol } from "../prnu/enrol.ts";
import { refine } from "../prnu/refine.ts";
import { extractResidual } from "../prnu/residual.ts";

const jobs = {
  encodeChallenge,
  readChallenge,
  decodePhoto,
  extractResidual,
  enrol,
  compare,
  refine,
};

export type Jobs = typeof jobs;

export interface Task {
  readonly job: keyof Jobs;
  readonly input: readonly unknown[];
}

/** A worker thread's entry. */
export default function runTask({ job, input }: Task): unknown {
  return (jobs[job] as (...values: readonly unknown[]) => unknown)(...input);
}
