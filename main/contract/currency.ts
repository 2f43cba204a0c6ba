/**
 * ISO 4217 minor units other than 2. Intl's own figures follow local custom and differ between
 * browsers, so with them a phone and a kiosk could disagree a hundredfold about one amount.
 */
const CURRENCIES_BY_DIGITS: ReadonlyArray<readonly [number, string]> = [
  [0, "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF"],
  [3, "BHD IQD JOD KWD LYD OMR TND"],
  [4, "CLF UYW"],
];

export function minorDigits(currency: string): number {
  return CURRENCIES_BY_DIGITS.find(([, codes]) => codes.split(" ").includes(currency))?.[0] ?? 2;
}
