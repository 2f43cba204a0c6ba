import { expect, it } from "vitest";
import { checkCamera } from "../../main/checks/camera.ts";
import { checkEnrolment, isArtificial } from "../../main/checks/enrolment.ts";
import { enrol } from "../../main/prnu/enrol.ts";
import { decodeFingerprint } from "../../main/prnu/fingerprint.ts";
import { extractResidual } from "../../main/prnu/residual.ts";
import { compareWith, noise, SIZE, wallPhoto, wallResiduals } from "./cameras.ts";

const strong = [noise("strong"), 0.9];
const photosIn = ({ fingerprint }) =>
  decodeFingerprint(fingerprint).halves.reduce((total, { photos }) => total + photos, 0);

it("passes a strong sensor on three photos", () => {
  const enrolment = enrol(wallResiduals(3, strong));
  expect(checkEnrolment(enrolment).outcome).toBe("pass");
  expect(enrolment.photosWanted).toBe(3);
});

it("asks a weak sensor for more photos, and passes it on eight", () => {
  const residuals = wallResiduals(8, [noise("weak"), 0.2]);
  const early = enrol(residuals.slice(0, 3));
  expect(checkEnrolment(early).outcome).toBe("inconclusive");
  expect(early.photosWanted).toBeGreaterThan(3);
  expect(checkEnrolment(enrol(residuals)).outcome).toBe("pass");
});

it("finds a camera without a pattern unsuitable after eight photos", () => {
  const residuals = wallResiduals(8);
  expect(checkEnrolment(enrol(residuals.slice(0, 7))).outcome).toBe("inconclusive");
  expect(checkEnrolment(enrol(residuals)).outcome).toBe("fail");
});

it("cannot test a single photo, which still makes a fingerprint", () => {
  const enrolment = enrol(wallResiduals(1, strong));
  expect(checkEnrolment(enrolment).outcome).toBe("unavailable");
  const judge = (pattern) =>
    checkCamera(compareWith(wallResiduals(2, pattern), enrolment.fingerprint).camera).outcome;
  expect([judge(strong), judge([noise("other"), 0.9])]).toEqual(["pass", "fail"]);
});

it("does not pass one photo sent three times", () => {
  const [photo] = wallResiduals(1, strong);
  const enrolment = enrol([photo, photo, photo]);
  expect(checkEnrolment(enrolment).outcome).toBe("inconclusive");
  expect(photosIn(enrolment)).toBe(1);
});

it("leaves out a photo from another camera", () => {
  const stray = [noise("stray"), 0.9];
  const enrolment = enrol([...wallResiduals(1, stray), ...wallResiduals(3, strong)]);
  expect(photosIn(enrolment)).toBe(3);
  const { camera } = compareWith(wallResiduals(2, stray), enrolment.fingerprint);
  expect(checkCamera(camera).outcome).toBe("fail");
});

it("aligns photos that were stored upside down", () => {
  const photos = [0, 1, 2, 3].map(() => wallPhoto([strong]));
  for (const i of [0, 3]) photos[i].data.reverse();
  const enrolment = enrol(photos.map(extractResidual));
  expect(photosIn(enrolment)).toBe(4);
  expect(enrolment.pairCorrelation).toBeGreaterThan(0.05);
});

it.each([1, 3])("refuses a pattern that repeats, in %i photos", (count) => {
  const table = noise("table");
  const repeating = table.map(
    (_, i) => table[(Math.floor(i / SIZE.width) % 250) * 252 + ((i % SIZE.width) % 252)],
  );
  const enrolment = enrol(wallResiduals(count, [repeating, 1]));
  expect(enrolment.pairCorrelation ?? 0).toBeLessThan(0.15);
  expect(checkEnrolment(enrolment).outcome).toBe("fail");
  expect(isArtificial(enrol(wallResiduals(count, [table, 1])))).toBe(false);
});

it("refuses a pattern that is too strong to be a sensor's", () => {
  expect(checkEnrolment(enrol(wallResiduals(3, [noise("software"), 2.5]))).outcome).toBe("fail");
});

it("refuses photos of two sizes", () => {
  const other = extractResidual(wallPhoto([], { width: 640, height: 512 }));
  expect(() => enrol([...wallResiduals(1), other])).toThrow("one size");
});
