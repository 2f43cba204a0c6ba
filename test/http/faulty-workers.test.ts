import { once } from "node:events";
import { expect, it, onTestFinished, vi } from "vitest";
import { startAnalyst } from "../../main/workers/pool.ts";
import { begin, ENROLMENT } from "../support/counter.ts";
import { Regular } from "../support/regular.ts";
import { query, startTestVerifier } from "../support/verifier.ts";

it("costs one retake for each crashed or hung worker, whose buffers then serve nobody", async () => {
  const entry = new URL("../workers/faulty-jobs.ts", import.meta.url);
  const analyst = await startAnalyst({ entry });
  const verifier = await startTestVerifier({ analyst });
  const strays = new BroadcastChannel("stray");
  onTestFinished(async () => {
    strays.close();
    await verifier.close();
    await analyst.close();
  });
  const ada = new Regular("faulty workers");
  // This also leaves spare buffers for the faulty jobs to be given.
  await ada.enrol(verifier);

  const browser = verifier.newBrowser();
  const { id, phoneUrl } = await begin(verifier, browser, { ...ENROLMENT, pin: undefined });
  const retake = { state: "capturing", hintCode: "analysis-failed" };
  const passed = once(strays, "message");
  expect(await browser.upload(phoneUrl, Buffer.from("stray"))).toMatchObject(retake);
  const [{ data: buffers }] = (await passed) as [{ data: SharedArrayBuffer[] }];
  const strayed = buffers.map((buffer) => new Uint8Array(buffer).fill(7));
  expect(strayed.map(({ length }) => length >= 1600 * 1200)).toEqual([true, true]);

  // Only the hung job's time is cut short, so that no honest one can run out on a busy machine.
  const timeout = vi.spyOn(AbortSignal, "timeout");
  const decode = analyst.decode;
  vi.spyOn(analyst, "decode").mockImplementationOnce((bytes) => {
    timeout.mockReturnValueOnce(AbortSignal.timeout(300));
    return decode(bytes);
  });
  expect(await browser.upload(phoneUrl, Buffer.from("hang"))).toMatchObject(retake);
  timeout.mockRestore();
  expect(
    query(
      verifier.dataDir,
      "select cast(record ->> 'retakes' as integer) as retakes from sessions where id = ?",
      id,
    ),
  ).toEqual([{ retakes: 2 }]);

  expect((await ada.buy(verifier)).state).toBe("approved");
  // A buffer in use again would have been wiped or written to.
  expect(strayed.map((bytes) => Buffer.alloc(bytes.length, 7).equals(bytes))).toEqual([true, true]);
});
