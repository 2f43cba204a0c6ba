import { expect, it } from "vitest";
import { checkForgery } from "../../main/checks/forgery.ts";
import { enrol } from "../../main/prnu/enrol.ts";
import { decodeFingerprint } from "../../main/prnu/fingerprint.ts";
import { refine } from "../../main/prnu/refine.ts";
import { extractResidual } from "../../main/prnu/residual.ts";
import { MAX_SKETCHES } from "../../main/prnu/sketch.ts";
import { compareWith, noise, wallPhoto, wallResiduals } from "./cameras.ts";

const own = [noise("own"), 0.3];
const other = [noise("other"), 0.3];
const { fingerprint: enrolled } = enrol(wallResiduals(3, own));

function afterPurchases(count, from = enrolled) {
  let fingerprint = from;
  for (let i = 0; i < count; i++) fingerprint = refine(fingerprint, wallResiduals(2, own));
  return fingerprint;
}

it("scores later photos higher after some purchases", () => {
  const photos = wallResiduals(1, own);
  const score = (fingerprint) =>
    compareWith(photos, fingerprint, [], { wholeFrame: true }).camera.score;
  expect(score(afterPurchases(4))).toBeGreaterThan(1.4 * score(enrolled));
});

it("never changes the anchor again, and never outweighs it by much", () => {
  const once = afterPurchases(1);
  const [anchor] = decodeFingerprint(once).halves;
  const [later, learnt] = decodeFingerprint(afterPurchases(8, once)).halves;
  expect([anchor.photos, learnt.photos]).toEqual([3, 18]);
  expect(Buffer.from(later.packed).equals(anchor.packed)).toBe(true);
  expect(learnt.weights.every((weight, i) => weight <= 1.501 * anchor.weights[i])).toBe(true);
});

it("learns nothing from photos that fit only what it has learnt", () => {
  const poisoned = refine(enrolled, wallResiduals(4, own, [other[0], 0.6]));
  const photos = wallResiduals(2, [other[0], 0.6]);
  const { camera } = compareWith(photos, poisoned);
  expect(camera.score).toBeGreaterThan(camera.threshold);
  expect(refine(poisoned, photos)).toBeNull();
});

it("keeps the sketches of enrolment, and of the latest photos within the bound", () => {
  const { sketches } = decodeFingerprint(afterPurchases(8));
  expect(sketches).toHaveLength(MAX_SKETCHES);
  expect(sketches.slice(0, 3).map(({ tiles }) => tiles)).toEqual(
    decodeFingerprint(enrolled).sketches.map(({ tiles }) => tiles),
  );
});

it("knows the noise of a photo that it has seen, at enrolment or later", () => {
  const strong = [own[0], 0.6];
  const photos = Array.from({ length: 5 }, () => wallPhoto([strong]));
  const residuals = photos.map(extractResidual);
  const fingerprint = refine(enrol(residuals.slice(0, 3)).fingerprint, residuals.slice(3));
  const outcomeWith = (photo) => {
    const stolen = Float32Array.from(photo.data, (level) => level - 170);
    const queries = [...wallResiduals(1, [stolen, 1]), ...wallResiduals(1, strong)];
    const { forgery } = compareWith(queries, fingerprint);
    // The first is the test against the whole fingerprint, and the rest those against sketches.
    return checkForgery(forgery.filter(({ kind }) => kind === "triangle").slice(1)).outcome;
  };
  expect([photos[1], photos[4], wallPhoto([strong])].map(outcomeWith)).toEqual([
    "fail",
    "fail",
    "pass",
  ]);
});

it("still passes a strong sensor's photos when it has learnt all that there is", () => {
  const strong = [own[0], 1.3];
  let { fingerprint } = enrol(wallResiduals(8, strong));
  for (let purchase = 0; purchase < 8; purchase++) {
    const photos = wallResiduals(2, strong);
    const { forgery } = compareWith(photos, fingerprint);
    expect(checkForgery(forgery).outcome).toBe("pass");
    expect(forgery.find(({ kind }) => kind === "strength").ratio).toBeLessThan(1.3);
    fingerprint = refine(fingerprint, photos);
  }
});

it("gives a one-photo fingerprint its second half", () => {
  const strong = [own[0], 0.6];
  const refined = refine(enrol(wallResiduals(1, strong)).fingerprint, wallResiduals(2, strong));
  expect(compareWith(wallResiduals(2, strong), refined).forgery[0].kind).toBe("ratio");
});
