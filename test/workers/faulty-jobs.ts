import runTask from "../../main/workers/jobs.ts";

/** The real jobs, but an upload that reads "crash" or "hang" does that to its worker. */
export default function runFaultyTask(task) {
  const [bytes] = task.input;
  const order = task.job === "decodePhoto" ? Buffer.from(bytes.subarray(0, 5)).toString() : "";
  if (order === "crash") process.exit(1);
  while (order === "hang") Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
  return runTask(task);
}
