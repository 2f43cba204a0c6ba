import { decodePhoto } from "../photo/decode.ts";
import { collectYoungGarbage } from "./garbage.ts";
import { weighPhoto } from "./weigh.ts";

const jobs = { weighPhoto, decodePhoto };

export type HeicJobs = typeof jobs;

export interface HeicTask {
  readonly job: keyof HeicJobs;
  readonly input: Parameters<typeof decodePhoto>;
}

/** The HEIC thread's entry. It loads no analysis, and so starts quickly. */
export default function runHeicTask({ job, input }: HeicTask): Promise<unknown> {
  const run: (...values: HeicTask["input"]) => Promise<unknown> = jobs[job];
  return run(...input).finally(() => setImmediate(collectYoungGarbage));
}
