import { minorDigits } from "../../main/contract/currency.ts";
import { type MoneyStyle, moneyFormat } from "../ui/money.ts";

export type ParsedAmount =
  | { readonly kind: "amount"; readonly amountMinor: number }
  /** The cashier must choose, even where there is only one likely reading. */
  | { readonly kind: "ambiguous"; readonly readingsMinor: readonly number[] }
  | { readonly kind: "invalid"; readonly problem: AmountProblem };

export type AmountProblem = "empty" | "not-a-number" | "too-many-decimals" | "zero" | "too-large";

/** Twelve digits: a scanned EAN-13 barcode is never taken for an amount. */
export const MAX_AMOUNT_MINOR = 999_999_999_999;

/** Groups of three, or India's twos and a three, with one mark throughout. */
const WHOLE = /^(?:\d*|[1-9]\d{0,2}([., ])(?:\d{3}\1)*\d{3}|[1-9]\d?([., ])(?:\d{2}\2)+\d{3})$/;

/** Leaves ".", "," and " " as the only marks. */
function plainMarks(text: string): string {
  return text
    .normalize("NFKC")
    .replace(/\p{Cf}/gu, "")
    .replace(/[\s'’٬]/g, " ")
    .replace(/٫/g, ".");
}

function plainText(text: string, style: MoneyStyle): string {
  const parts = moneyFormat(style).formatToParts(1);
  const symbol = plainMarks(parts.find(({ type }) => type === "currency")?.value ?? "").trim();
  let plain = plainMarks(text).trim();
  for (const name of [style.currency, symbol]) {
    if (plain.startsWith(name)) plain = plain.slice(name.length).trim();
    else if (plain.endsWith(name)) plain = plain.slice(0, -name.length).trim();
  }
  const local = new Intl.NumberFormat(style.locale);
  for (let digit = 0; digit <= 9; digit++)
    plain = plain.replaceAll(local.format(digit), `${digit}`);
  return plain;
}

function localMarks({ currency, locale }: MoneyStyle): { decimal: string; group: string } {
  const format = new Intl.NumberFormat(locale, {
    style: "currency",
    currency,
    minimumFractionDigits: 2,
  });
  const parts = format.formatToParts(1_000_000);
  const mark = (wanted: string): string =>
    plainMarks(parts.find(({ type }) => type === wanted)?.value ?? "");
  return { decimal: mark("decimal"), group: mark("group") };
}

/** Reads what a cashier typed. Works on digits, never on floating-point values. */
export function parseAmount(text: string, style: MoneyStyle): ParsedAmount {
  const invalid = (problem: AmountProblem): ParsedAmount => ({ kind: "invalid", problem });
  if (text.trim() === "") return invalid("empty");
  const plain = plainText(text, style);
  if (!/\d/.test(plain)) return invalid("not-a-number");

  const digits = minorDigits(style.currency);
  const marks = localMarks(style);
  const toMinor = (whole: string, fraction: string): number =>
    Number(whole.replace(/\D/g, "") + fraction.padEnd(digits, "0"));
  const decide = (sure: boolean, ...readingsMinor: [number, ...number[]]): ParsedAmount => {
    if (readingsMinor.some((minor) => minor > MAX_AMOUNT_MINOR)) return invalid("too-large");
    if (readingsMinor.includes(0)) return invalid("zero");
    return sure
      ? { kind: "amount", amountMinor: readingsMinor[0] }
      : { kind: "ambiguous", readingsMinor };
  };

  const [, whole = "", mark = "", fraction = ""] = /^(.*)([.,])(\d*)$/.exec(plain) ?? [];
  const hasDecimals = mark !== "" && WHOLE.test(whole) && !whole.includes(mark);
  const fits = hasDecimals && fraction.length <= digits;
  if (fits && mark === marks.decimal) return decide(true, toMinor(whole, fraction));

  if (WHOLE.test(plain)) {
    const grouped = toMinor(plain, "");
    if (fits) return decide(false, toMinor(whole, fraction), grouped);
    // "12,505" is twelve thousand, or 12.50 with a slip of the finger.
    const sure = !hasDecimals || (digits === 0 && mark === marks.group);
    return decide(sure, grouped);
  }
  // The other mark is a doubt only where it also groups thousands.
  if (fits) return decide(mark !== marks.group, toMinor(whole, fraction));
  return invalid(hasDecimals ? "too-many-decimals" : "not-a-number");
}
