import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { createChallenge } from "../../main/challenge/create.ts";
import { areNear, layOut } from "../../main/challenge/layout.ts";
import { parsePayload, referenceDigestOf } from "../../main/challenge/payload.ts";
import { seededChallenge } from "./fixtures.ts";

const sides = fc.oneof(fc.integer({ min: 480, max: 3000 }), fc.integer({ min: 480, max: 16_384 }));
const displays = fc.record({ width: sides, height: sides });

describe("createChallenge", () => {
  it("puts the abstract and the time in the code", () => {
    expect(parsePayload(seededChallenge(1).payload)).toMatchObject({
      kind: "verify",
      amountMinor: 1250,
      currency: "EUR",
      referenceDigest: referenceDigestOf("order 7"),
      issuedAtSeconds: 1_800_000_000,
    });
  });

  it("draws a new nonce and probe seed for an identical request", () => {
    const abstract = {
      kind: "enrol",
      amountMinor: null,
      currency: "EUR",
      reference: null,
    } as const;
    const request = { sessionId: "s", abstract, serial: 0, display: null, nowMs: 0 };
    const [first, second] = [createChallenge(request), createChallenge(request)];
    expect(first.payload).not.toBe(second.payload);
    expect(first.probeSeed).not.toBe(second.probeSeed);
    expect(first).toMatchObject({ width: 1440, height: 1080 });
  });

  it("fits any display, in whole cells and a photo's shape", async () => {
    await fc.assert(
      fc.property(displays, (display) => {
        const challenge = seededChallenge(1, { display });
        const { width, height } = challenge;
        const { cellPx, columns, rows } = layOut(challenge);
        expect(width).toBeLessThanOrEqual(Math.min(display.width, 2880));
        expect(height).toBeLessThanOrEqual(Math.min(display.height, 2880));
        expect(width / height).toBe(display.width >= display.height ? 4 / 3 : 3 / 4);
        expect([columns * cellPx, rows * cellPx]).toEqual([width, height]);
        expect(Math.max(columns, rows)).toBeLessThanOrEqual(900);
      }),
      { seed: 1, numRuns: 200 },
    );
  });

  it("keeps all ink inside, and moves the code and small markers clear of the last ones", async () => {
    await fc.assert(
      fc.property(displays, fc.nat(20), (display, serial) => {
        const now = layOut(seededChallenge(1, { display, serial }));
        const next = layOut(seededChallenge(1, { display, serial: serial + 1 }));
        expect(areNear(now.code, next.code, 0)).toBe(false);
        const small = now.markers.filter(({ side }) => side === 2 * now.moduleSide);
        expect(small.some((a) => next.markers.some((b) => areNear(a, b, 0)))).toBe(false);
        const margins = [now.code, ...now.markers].flatMap(({ left, top, side }) => [
          Math.min(left, top),
          Math.min(now.columns - left, now.rows - top) - side,
        ]);
        expect(Math.min(...margins)).toBeGreaterThanOrEqual(2 * now.moduleSide);
      }),
      { seed: 2, numRuns: 200 },
    );
  });
});
