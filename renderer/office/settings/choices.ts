import { formatAmount } from "../../ui/money.ts";

export type Choice = readonly [value: string, text: string];

/** Browsers have no list of their locales. The API takes any. */
const LOCALES = `ar-AE ar-EG ar-SA bg-BG cs-CZ da-DK de-AT de-CH de-DE el-GR en-AU en-CA en-GB en-IE
  en-IN en-NZ en-SG en-US en-ZA es-AR es-CL es-CO es-ES es-MX et-EE fi-FI fr-BE fr-CA fr-CH fr-FR
  he-IL hi-IN hr-HR hu-HU id-ID it-IT ja-JP ko-KR lt-LT lv-LV ms-MY nb-NO nl-BE nl-NL pl-PL pt-BR
  pt-PT ro-RO sk-SK sl-SI sv-SE th-TH tr-TR uk-UA vi-VN zh-CN zh-HK zh-TW`.split(/\s+/);

const LANGUAGE_NAMES = new Intl.DisplayNames("en", {
  type: "language",
  languageDisplay: "standard",
});
const CURRENCY_NAMES = new Intl.DisplayNames("en", { type: "currency" });

/** The stored value is always among them, even if this browser does not know it. */
function choices(values: readonly string[], textOf: (value: string) => string): Choice[] {
  return [...new Set(values)]
    .map((value): Choice => [value, textOf(value)])
    .sort(([, a], [, b]) => a.localeCompare(b, "en"));
}

function localeText(locale: string, currency: string): string {
  return `${LANGUAGE_NAMES.of(locale)}: ${formatAmount(123_450, { currency, locale })}`;
}

export function localeChoices(stored: string, currency: string): Choice[] {
  const own = new Intl.NumberFormat().resolvedOptions().locale;
  return choices([stored, own, ...LOCALES], (locale) => localeText(locale, currency));
}

export function currencyText(code: string): string {
  return `${code} – ${CURRENCY_NAMES.of(code)}`;
}

export function currencyChoices(stored: string): Choice[] {
  return choices([stored, ...Intl.supportedValuesOf("currency")], currencyText);
}

export function timeZoneText(name: string): string {
  return name.replaceAll("_", " ");
}

export function timeZoneChoices(stored: string): Choice[] {
  return choices([stored, "UTC", ...Intl.supportedValuesOf("timeZone")], timeZoneText);
}
