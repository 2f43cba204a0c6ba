import * as fc from "fast-check";
import { expect, test } from "vitest";
import { KioskDisplay } from "../../main/contract/terminal.ts";
import { placeChallenge, stageFor } from "../../renderer/kiosk/stage.ts";

test("on any usual display the canvas is whole pixels of both kinds, and the challenge fits", async () => {
  const side = fc.integer({ min: 760, max: 4000 });
  const ratio = fc.constantFrom(1, 1.25, 1.5, 1.75, 2, 3);
  await fc.assert(
    fc.property(fc.record({ width: side, height: side, ratio }), (viewport) => {
      const { canvas, room } = stageFor(viewport);
      expect((canvas.width / viewport.ratio) % 1).toBe(0);
      expect((canvas.height / viewport.ratio) % 1).toBe(0);
      expect(canvas.width).toBeLessThanOrEqual(viewport.width * viewport.ratio);
      expect(canvas.height).toBeLessThanOrEqual(viewport.height * viewport.ratio);
      expect(KioskDisplay.parse(room)).toEqual(room);
      expect(placeChallenge(canvas, room)).not.toBeNull();
    }),
  );
});

test("the guide goes below on an upright display", () => {
  expect(stageFor({ width: 1080, height: 1920, ratio: 1 })).toMatchObject({
    guide: "below",
    canvas: { width: 1080 },
  });
});

test("a challenge is centred on whole pixels, and never cut off", () => {
  const canvas = { width: 801, height: 600 };
  expect(placeChallenge(canvas, { width: 700, height: 600 })).toEqual({ left: 50, top: 0 });
  expect(placeChallenge(canvas, { width: 700, height: 601 })).toBeNull();
});
