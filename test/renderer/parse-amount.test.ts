import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { minorDigits } from "../../main/contract/currency.ts";
import {
  MAX_AMOUNT_MINOR,
  type ParsedAmount,
  parseAmount,
} from "../../renderer/cashier/parse-amount.ts";
import { formatAmount } from "../../renderer/ui/money.ts";

const LOCALES = [
  "en-US",
  "en-IN",
  "de-DE",
  "de-AT",
  "de-CH",
  "fr-FR",
  "es-ES",
  "pt-BR",
  "sv-SE",
  "ja-JP",
  "ar-EG",
  "fa-IR",
  "he-IL",
  "bn-BD",
];
const styles = fc.record({
  locale: fc.constantFrom(...LOCALES),
  currency: fc.constantFrom("EUR", "USD", "CHF", "INR", "JPY", "KWD", "HUF", "EGP"),
});
const amounts = fc.oneof(
  fc.integer({ min: 1, max: 2_000_000 }),
  fc.integer({ min: 1, max: MAX_AMOUNT_MINOR }),
);

const sure = (amountMinor: number): ParsedAmount => ({ kind: "amount", amountMinor });
const doubt = (...readingsMinor: number[]): ParsedAmount => ({ kind: "ambiguous", readingsMinor });

describe("parseAmount", () => {
  test.each([
    ["12.50", "en-US", "USD", sure(1250)],
    [" $12.5 ", "en-US", "USD", sure(1250)],
    ["12", "en-US", "USD", sure(1200)],
    [".99", "en-US", "USD", sure(99)],
    ["19.99", "en-US", "USD", sure(1999)],
    ["1,234.56", "en-US", "USD", sure(123_456)],
    ["1.234,56 €", "de-DE", "EUR", sure(123_456)],
    ["12.50", "fr-FR", "EUR", sure(1250)],
    ["1'234.50", "de-CH", "CHF", sure(123_450)],
    ["1,23,456.00", "en-IN", "INR", sure(12_345_600)],
    ["１，２００", "ja-JP", "JPY", sure(1200)],
    ["1.234", "en-US", "KWD", sure(1234)],
    ["1,234", "en-US", "USD", doubt(123_400)],
    ["12.505", "en-US", "USD", doubt(1_250_500)],
    ["12,50", "en-US", "USD", doubt(1250)],
    ["12.50", "de-DE", "EUR", doubt(1250)],
    ["1,234", "en-US", "KWD", doubt(1234, 1_234_000)],
  ])("reads %j in %s %s", (text, locale, currency, expected) => {
    expect(parseAmount(text, { locale, currency })).toEqual(expected);
  });

  test.each([
    ["  ", "empty"],
    ["-5", "not-a-number"],
    ["1e3", "not-a-number"],
    ["12 50", "not-a-number"],
    ["1.2.3", "not-a-number"],
    ["€5", "not-a-number"],
    [".", "not-a-number"],
    ["0.005", "too-many-decimals"],
    ["0.00", "zero"],
    ["4006381333931", "too-large"],
  ])("refuses %j as %s", (text, problem) => {
    expect(parseAmount(text, { locale: "en-US", currency: "USD" })).toEqual({
      kind: "invalid",
      problem,
    });
  });

  test("reads back every amount as the shop writes it", async () => {
    await fc.assert(
      fc.property(styles, amounts, (style, minor) => {
        expect(parseAmount(formatAmount(minor, style), style)).toEqual(sure(minor));
      }),
      { numRuns: 1500 },
    );
  });

  test("never takes another locale's writing for a different amount", async () => {
    const writers = fc.constantFrom("en-US", "en-IN", "de-DE", "de-CH", "fr-FR");
    await fc.assert(
      fc.property(styles, writers, amounts, fc.boolean(), (style, writer, minor, padded) => {
        // With three decimals, "1.234" is a complete amount in the shop's own writing.
        const digits = minorDigits(style.currency);
        fc.pre(digits < 3);
        const format = {
          minimumFractionDigits: padded ? digits : 0,
          maximumFractionDigits: digits,
        };
        const parsed = parseAmount((minor / 10 ** digits).toLocaleString(writer, format), style);
        if (parsed.kind === "ambiguous") expect(parsed.readingsMinor).toContain(minor);
        else expect(parsed).toEqual(sure(minor));
      }),
      { numRuns: 1500 },
    );
  });

  test("yields only whole, positive, bounded amounts from any text", async () => {
    const keys = fc.string({ unit: fc.constantFrom(..."0123456789.,' -$€e"), maxLength: 20 });
    await fc.assert(
      fc.property(styles, fc.oneof(keys, fc.string({ unit: "binary" })), (style, text) => {
        const parsed = parseAmount(text, style);
        if (parsed.kind === "invalid") return true;
        const readings = parsed.kind === "amount" ? [parsed.amountMinor] : parsed.readingsMinor;
        return readings.every(
          (minor) => Number.isInteger(minor) && minor > 0 && minor <= MAX_AMOUNT_MINOR,
        );
      }),
      { numRuns: 1500 },
    );
  });
});

describe("formatAmount", () => {
  test("follows ISO 4217 where local custom drops the decimals", () => {
    expect(formatAmount(1500, { locale: "en-US", currency: "IQD" })).toMatch(/1\.500$/);
    expect(formatAmount(1500, { locale: "en-US", currency: "HUF" })).toMatch(/15\.00$/);
  });

  test("is exact for the largest amount that till software can send", () => {
    const style = { locale: "en-US", currency: "USD" };
    expect(formatAmount(Number.MAX_SAFE_INTEGER, style)).toBe("$90,071,992,547,409.91");
  });
});
