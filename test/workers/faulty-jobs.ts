import runTask from "../../main/workers/jobs.ts";

/**
 * The real jobs, but an upload that reads "crash" or "hang" does that to its worker. One that reads
 * "stray" crashes it too, after passing its buffers to the test, which then plays a decoder that
 * has outlived its job.
 */
export default function runFaultyTask(task) {
  const [bytes, spare] = task.input;
  const order = task.job === "decodePhoto" ? Buffer.from(bytes.subarray(0, 5)).toString() : "";
  if (order === "stray") new BroadcastChannel("stray").postMessage([bytes.buffer, spare]);
  if (order === "crash" || order === "stray") process.exit(1);
  while (order === "hang") Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
  return runTask(task);
}
