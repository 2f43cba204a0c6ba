import { describe, expect, it } from "vitest";
import { checkCamera } from "../../main/checks/camera.ts";
import { checkForgery } from "../../main/checks/forgery.ts";
import { compare } from "../../main/prnu/compare.ts";
import { enrol } from "../../main/prnu/enrol.ts";
import { extractResidual } from "../../main/prnu/residual.ts";
import { FALSE_ACCEPT_RATE } from "../../main/prnu/score.ts";
import { compareWith, noise, wallPhoto, wallResiduals } from "./cameras.ts";

const [own, other] = [noise("own"), noise("other")].map((values) => [values, 0.6]);
const { fingerprint } = enrol(wallResiduals(4, own));
const outcome = (...given) => checkCamera(compareWith(...given).camera).outcome;

describe("the camera check", () => {
  it("passes the enrolled sensor and fails another", () => {
    expect(outcome(wallResiduals(2, own), fingerprint)).toBe("pass");
    expect(outcome(wallResiduals(2, other), fingerprint)).toBe("fail");
  });

  it("stops reading once the evidence is enough", () => {
    const large = { width: 2816, height: 2048 };
    const sensor = [noise("large", large.width * large.height), 0.4];
    const photos = [0, 1, 2].map(() => extractResidual(wallPhoto([sensor], large)));
    const enrolled = enrol(photos.splice(0, 2)).fingerprint;
    const early = compareWith(photos, enrolled).camera;
    const whole = compareWith(photos, enrolled, [], { wholeFrame: true }).camera;
    expect(early.score).toBeGreaterThan(early.threshold);
    expect(early.score).toBeLessThan(0.6 * whole.score);
  });

  it("pays in its threshold for every turn, look, judgement and fingerprint", () => {
    const reference = { fingerprint, lookalikes: [] };
    const chances = (photos, references) =>
      FALSE_ACCEPT_RATE * Math.exp(compare(photos, references).camera.threshold / 2);
    const photos = wallResiduals(3, other);
    const mirrored = photos.slice(1).map((photo) => ({ ...photo, mirrorTagged: true }));
    expect(chances(photos.slice(1), [reference])).toBeCloseTo(2 ** 2 * 3 * 3);
    expect(chances(photos, [reference, reference])).toBeCloseTo(2 ** 3 * 3 * 3 * 2);
    expect(chances(mirrored, [reference])).toBeCloseTo(4 ** 2 * 3 * 3);
  });

  it("pools photos that are each too weak, whichever way up they are", () => {
    const weak = [noise("weak"), 0.18];
    const enrolled = enrol(wallResiduals(8, weak)).fingerprint;
    const photos = [0, 1, 2, 3].map(() => wallPhoto([weak]));
    photos[2].data.reverse();
    const residuals = photos.map(extractResidual);
    expect(outcome(residuals.slice(0, 1), enrolled)).toBe("inconclusive");
    expect(outcome(residuals, enrolled)).toBe("pass");
  });

  it("does not blame another camera for photos that show nothing", () => {
    const white = { ...wallPhoto([]), data: new Uint8Array(1024 * 768).fill(255) };
    expect(outcome([white, white].map(extractResidual), fingerprint)).toBe("inconclusive");
  });

  it("is not convinced by a few tiles, however well they fit", () => {
    const patch = own[0].map((value, i) => (i % 1024 < 256 && i < 1024 * 256 ? value : 0));
    expect(outcome(wallResiduals(2, [patch, 4]), fingerprint)).not.toBe("pass");
  });

  it("picks the fingerprint that fits, and has none for another size", () => {
    const references = [enrol(wallResiduals(3, other)).fingerprint, fingerprint].map((bytes) => ({
      fingerprint: bytes,
      lookalikes: [],
    }));
    expect(compare(wallResiduals(2, own), references).index).toBe(1);
    const smaller = extractResidual(wallPhoto([], { width: 640, height: 512 }));
    const { index, camera } = compare([smaller], references);
    expect([index, checkCamera(camera).outcome]).toEqual([null, "fail"]);
  });
});

describe.each([0.3, 0.6, 0.8])(
  "two sensors that carry one common pattern of %f levels",
  (levels) => {
    const common = [noise("common"), levels];
    const first = enrol(wallResiduals(4, own, common)).fingerprint;
    const second = enrol(wallResiduals(4, other, common), [fingerprint.slice(), first]);
    const third = [noise("third"), 0.6];

    it("are found to be lookalikes", () => {
      expect(second.lookalikes).toEqual([1]);
    });

    it("would let a third phone in, but for the discount", () => {
      const photos = wallResiduals(2, third, common);
      expect(outcome(photos, first)).toBe("pass");
      expect(outcome(photos, first, [second.fingerprint])).toBe("inconclusive");
    });

    it("are still told apart", () => {
      expect(outcome(wallResiduals(2, own, common), first, [second.fingerprint])).toBe("pass");
      expect(outcome(wallResiduals(2, other, common), first, [second.fingerprint])).toBe(
        "inconclusive",
      );
    });
  },
);

it("doubts photos that carry the pattern far more strongly than enrolment did", () => {
  const { forgery } = compareWith(wallResiduals(2, [own[0], 1.2]), fingerprint);
  expect(checkForgery(forgery.slice(0, 1)).outcome).toBe("pass");
  expect(checkForgery(forgery).outcome).toBe("inconclusive");
});

it("does not take one camera, enrolled twice, for two lookalikes", () => {
  expect(enrol(wallResiduals(3, own), [fingerprint]).lookalikes).toEqual([]);
});

describe.each([
  ["ratio", fingerprint],
  ["delta", enrol(wallResiduals(1, own)).fingerprint],
])("the forgery check by %s", (kind, enrolled) => {
  it("passes genuine photos", () => {
    const { forgery } = compareWith(wallResiduals(2, own), enrolled);
    expect(forgery[0].kind).toBe(kind);
    expect(checkForgery(forgery).outcome).toBe("pass");
  });

  it("finds the forger's sensor under the victim's pattern", () => {
    const { camera, forgery } = compareWith(wallResiduals(2, own, [other[0], 0.9]), enrolled);
    expect([checkCamera(camera).outcome, checkForgery(forgery).outcome]).toEqual(["pass", "fail"]);
  });

  it("fails when only one of the photos is the enrolled sensor's", () => {
    const photos = [...wallResiduals(1, own), ...wallResiduals(1, other)];
    expect(checkForgery(compareWith(photos, enrolled).forgery).outcome).toBe("fail");
  });

  it("is unavailable for a single photo", () => {
    expect(checkForgery(compareWith(wallResiduals(1, own), enrolled).forgery).outcome).toBe(
      "unavailable",
    );
  });
});
