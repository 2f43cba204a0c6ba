import { afterAll, expect, it } from "vitest";
import { startAnalyst } from "../../main/workers/pool.ts";

const entry = new URL("./faulty-jobs.ts", import.meta.url);
const analyst = await startAnalyst({ entry, jobTimeoutMs: 5000 });
afterAll(() => analyst.close());

it.each(["crash", "hang"])("rejects the job and replaces the worker after a %s", async (order) => {
  const attempts = [1, 2, 3, 4].map(() => analyst.decode(Buffer.from(order)));
  const settled = await Promise.allSettled(attempts);
  expect(settled.map(({ status }) => status)).toEqual(Array(4).fill("rejected"));
  expect(await analyst.decode(Buffer.from("text"))).toEqual({ ok: false, problem: "not-an-image" });
});
