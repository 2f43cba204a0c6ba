import { minorDigits } from "../../main/contract/currency.ts";

export interface MoneyStyle {
  readonly currency: string;
  readonly locale: string;
}

export function moneyFormat({ currency, locale }: MoneyStyle): Intl.NumberFormat {
  const digits = minorDigits(currency);
  return new Intl.NumberFormat(locale, {
    style: "currency",
    currency,
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
  });
}

export function formatAmount(amountMinor: number, style: MoneyStyle): string {
  // Intl reads a decimal string exactly, where a division would round large amounts.
  const exact = `${amountMinor}e-${minorDigits(style.currency)}` as `${number}`;
  return moneyFormat(style).format(exact);
}
