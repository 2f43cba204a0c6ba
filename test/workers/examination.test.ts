import { afterAll, expect, it, vi } from "vitest";
import { createChallenge } from "../../main/challenge/create.ts";
import { decodePhoto } from "../../main/photo/decode.ts";
import type { Photo } from "../../main/photo/image.ts";
import { extractResidual } from "../../main/prnu/residual.ts";
import { encodeJpeg } from "../../main/simulator/photograph.ts";
import { seededBytes } from "../../main/simulator/random.ts";
import { startAnalyst } from "../../main/workers/pool.ts";
import { warmUp } from "../../main/workers/warm-up.ts";

const analyst = await startAnalyst();
afterAll(() => analyst.close());

const challenge = createChallenge({
  sessionId: "examination",
  abstract: { kind: "enrol", amountMinor: null, currency: "EUR", reference: null },
  serial: 0,
  display: null,
  nowMs: 0,
});

async function decoded(decode: typeof decodePhoto, file: Uint8Array): Promise<Photo> {
  const result = await decode(file);
  if (!result.ok) throw new Error(result.problem);
  return result.photo;
}

it("gives one thread's residual from several, in buffers that other photos have used", async () => {
  for (const [width, height] of [
    [1024, 768],
    [512, 640],
    [1280, 1024],
  ]) {
    const data = seededBytes(`${width}`)(width * height).map((level) => 120 + (level >> 4));
    const file = await encodeJpeg({ width, height, data }, 90);
    const alone = extractResidual(await decoded(decodePhoto, file));
    const photo = await decoded(analyst.decode, file);
    const { residual } = await analyst.examine(photo, challenge);
    expect(Buffer.from(residual.data).equals(Buffer.from(alone.data))).toBe(true);
    expect(residual.weights).toEqual(alone.weights);

    analyst.release(photo);
    analyst.release(residual);
    await vi.waitFor(() =>
      expect([photo, residual].some(({ data }) => data.some(Boolean))).toBe(false),
    );
  }
});

it("warms up on a picture that takes the whole way through the reader", async () => {
  expect((await warmUp()).kind).toBe("found");
});
