import { describe, expect, it } from "vitest";
import { MAX_ENROLMENT_PHOTOS } from "../../main/prnu/enrol.ts";
import {
  decideEnrolment,
  decidePurchase,
  type EnrolmentEvidence,
  type PurchaseEvidence,
  screenPhoto,
} from "../../main/sessions/policy.ts";

describe("a single photo", () => {
  it.each([
    [
      { kind: "poor", problem: "dark" },
      { kind: "retake", problem: "dark" },
    ],
    [
      { kind: "other", origin: "withdrawn" },
      { kind: "retake", problem: "challenge-expired" },
    ],
    [
      { kind: "other", origin: "earlier" },
      { kind: "rejected", reason: "replayed-challenge" },
    ],
    [
      { kind: "other", origin: "foreign" },
      { kind: "rejected", reason: "foreign-challenge" },
    ],
    [
      { kind: "found", probe: "fail", sameMode: false },
      { kind: "rejected", reason: "probe-missing" },
    ],
    [
      { kind: "found", probe: "unavailable", sameMode: true },
      { kind: "retake", problem: "blurred" },
    ],
    [
      { kind: "found", probe: "pass", sameMode: false },
      { kind: "retake", problem: "different-mode" },
    ],
    [{ kind: "found", probe: "pass", sameMode: true }, null],
  ] as const)("%j gives %j", (evidence, verdict) => {
    expect(screenPhoto(evidence)).toEqual(verdict);
  });
});

describe("a purchase", () => {
  const genuine: PurchaseEvidence = {
    photos: 2,
    camera: "pass",
    forgery: "pass",
    browserKnown: true,
    withinLimit: true,
  };
  it.each([
    [{}, { kind: "approved", reason: "camera-and-browser" }],
    [{ photos: 1 }, { kind: "another-photo", photosNeeded: 2 }],
    [{ browserKnown: false }, { kind: "step-up", reason: "new-browser" }],
    [{ withinLimit: false }, { kind: "step-up", reason: "over-limit" }],
    [{ camera: "fail" }, { kind: "rejected", reason: "other-camera" }],
    [{ forgery: "fail" }, { kind: "rejected", reason: "forged-fingerprint" }],
    [{ camera: "inconclusive" }, { kind: "another-photo", photosNeeded: 3 }],
    [
      { forgery: "unavailable", photos: 3 },
      { kind: "another-photo", photosNeeded: 4 },
    ],
    [
      { forgery: "inconclusive", photos: 4 },
      { kind: "step-up", reason: "weak-evidence" },
    ],
  ] as const)("with %j gives %j", (change, verdict) => {
    expect(decidePurchase({ ...genuine, ...change })).toEqual(verdict);
  });
});

describe("an enrolment", () => {
  const good: EnrolmentEvidence = {
    photos: 3,
    minPhotos: 3,
    photosWanted: 3,
    enrolment: "pass",
    pin: "given-by-staff",
  };
  it.each([
    [{}, { kind: "enrolled" }],
    [{ photos: 2 }, { kind: "another-photo", photosNeeded: 3 }],
    [{ pin: "none" }, { kind: "step-up", reason: "choose-pin" }],
    [{ pin: "on-account" }, { kind: "step-up", reason: "confirm-pin" }],
    [{ enrolment: "fail" }, { kind: "rejected", reason: "unsuitable-camera" }],
    [
      { enrolment: "inconclusive", photosWanted: 5 },
      { kind: "another-photo", photosNeeded: 5 },
    ],
    [
      { enrolment: "inconclusive", photosWanted: Infinity },
      { kind: "another-photo", photosNeeded: MAX_ENROLMENT_PHOTOS },
    ],
    [
      { enrolment: "inconclusive", photos: MAX_ENROLMENT_PHOTOS },
      { kind: "rejected", reason: "unsuitable-camera" },
    ],
    [{ enrolment: "unavailable" }, { kind: "another-photo", photosNeeded: 4 }],
    [{ enrolment: "unavailable", photos: 1, minPhotos: 1 }, { kind: "enrolled" }],
  ] as const)("with %j gives %j", (change, verdict) => {
    expect(decideEnrolment({ ...good, ...change })).toEqual(verdict);
  });
});
