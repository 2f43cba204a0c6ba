import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  formatPayload,
  type Payload,
  parsePayload,
  referenceDigestOf,
  sessionTagOf,
} from "../../main/challenge/payload.ts";

const SEEDED = { seed: 1, numRuns: 500 };

const payloads: fc.Arbitrary<Payload> = fc.record(
  {
    kind: fc.constantFrom("enrol", "verify"),
    amountMinor: fc.option(fc.maxSafeNat()),
    currency: fc.stringMatching(/^[A-Z]{3}$/),
    referenceDigest: fc.option(fc.string()).map(referenceDigestOf),
    sessionTag: fc.string().map(sessionTagOf),
    nonce: fc.stringMatching(/^[0-9A-V]{20}$/),
    issuedAtSeconds: fc.nat().map((seconds) => 2 * seconds),
  },
  { noNullPrototype: true },
);

const EXAMPLE: Payload = {
  kind: "verify",
  amountMinor: 1250,
  currency: "EUR",
  referenceDigest: referenceDigestOf("order 7"),
  sessionTag: sessionTagOf("ours"),
  nonce: "0123456789ABCDEFGHIJ",
  issuedAtSeconds: 1_800_000_000,
};
const TEXT = formatPayload(EXAMPLE);

describe("payload", () => {
  it("parses back to its fields, from QR alphanumeric characters only", async () => {
    await fc.assert(
      fc.property(payloads, (payload) => {
        expect(formatPayload(payload)).toMatch(/^[0-9A-Z:]+$/);
        expect(parsePayload(formatPayload(payload))).toEqual(payload);
      }),
      SEEDED,
    );
  });

  it("has one spelling: whatever parses after an edit formats to the same text", async () => {
    const insertions = fc.oneof(fc.string({ maxLength: 2 }), fc.stringMatching(/^[0-9A-Z]$/));
    await fc.assert(
      fc.property(payloads, fc.nat(70), fc.nat(2), insertions, (payload, at, cut, inserted) => {
        const original = formatPayload(payload);
        const text = original.slice(0, at) + inserted + original.slice(at + cut);
        const parsed = parsePayload(text);
        expect(parsed === null || formatPayload(parsed) === text).toBe(true);
      }),
      SEEDED,
    );
  });

  it.each([
    ["nothing", ""],
    ["a link", "https://example.com/"],
    ["lower case", TEXT.toLowerCase()],
    ["a trailing newline", `${TEXT}\n`],
    ["a missing digit", TEXT.slice(0, -1)],
    ["another version", TEXT.replace("GP1", "GP2")],
    ["a padded amount", TEXT.replace("V1250", "V01250")],
    ["an unsafe amount", TEXT.replace("V1250", "V9999999999999999")],
  ])("refuses %s", (_, text) => {
    expect(parsePayload(text)).toBeNull();
  });

  it.each([{ amountMinor: -1 }, { amountMinor: 1.5 }, { currency: "1EUR" }, { nonce: "A" }])(
    "will not format %o",
    (fields) => {
      expect(() => formatPayload({ ...EXAMPLE, ...fields })).toThrow(RangeError);
    },
  );
});
