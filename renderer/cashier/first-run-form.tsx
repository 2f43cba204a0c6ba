import { type ReactElement, type SubmitEvent, useState } from "react";
import { MIN_PASSWORD_LENGTH } from "../net/limits.ts";
import { Field } from "../ui/field.tsx";
import { formatAmount } from "../ui/money.ts";
import { Notice } from "../ui/notice.tsx";
import { Select } from "../ui/select.tsx";
import { useAction } from "../ui/use-action.ts";
import { setUpShop } from "./cashier-store.ts";

type Choice = readonly [value: string, label: string];

/** The system's own locale, and one for each common way to write an amount. */
const SYSTEM_LOCALE = new Intl.NumberFormat().resolvedOptions().locale;
const LOCALES = [
  ...new Set([
    SYSTEM_LOCALE,
    "en-GB",
    "en-US",
    "en-IN",
    "de-DE",
    "de-CH",
    "fr-FR",
    "es-ES",
    "nl-NL",
    "pt-BR",
    "ja-JP",
  ]),
];

const CURRENCY_NAMES = new Intl.DisplayNames("en", { type: "currency" });
const REGION_NAMES = new Intl.DisplayNames("en", { type: "region", style: "short" });
const CURRENCIES: readonly Choice[] = Intl.supportedValuesOf("currency").map((code) => [
  code,
  `${code} – ${CURRENCY_NAMES.of(code)}`,
]);

export function FirstRunForm(): ReactElement {
  const [currency, setCurrency] = useState("");
  const [locale, setLocale] = useState(SYSTEM_LOCALE);
  const [mismatch, setMismatch] = useState(false);
  const { busy, error, run } = useAction();

  function submit(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const typed = (name: string): string => String(form.get(name));
    const differs = typed("password") !== typed("repeat");
    setMismatch(differs);
    if (differs) return;
    const manager = { name: typed("manager"), password: typed("password") };
    void run(() => setUpShop({ shopName: typed("shop"), currency, locale, manager }));
  }

  const formats = LOCALES.map((tag): Choice => {
    const example = formatAmount(123_450, { currency: currency || "EUR", locale: tag });
    const { region } = new Intl.Locale(tag);
    return [tag, `${example} (${region ? REGION_NAMES.of(region) : tag})`];
  });
  const secret = { type: "password", required: true, maxLength: 256, autoComplete: "new-password" };
  return (
    <form className="form" onSubmit={submit}>
      <Field
        label="Shop name"
        name="shop"
        required
        autoFocus
        maxLength={64}
        help="Customers see it on the kiosk and on their phones."
      />
      <div className="pair">
        <Select
          label="Currency"
          value={currency}
          required
          options={[["", "Choose…"], ...CURRENCIES]}
          onChange={(event) => setCurrency(event.target.value)}
        />
        <Select
          label="Write amounts as"
          value={locale}
          options={formats}
          onChange={(event) => setLocale(event.target.value)}
        />
      </div>
      <Field label="Manager's name" name="manager" required maxLength={64} />
      <div className="pair">
        <Field
          label="Password"
          name="password"
          minLength={MIN_PASSWORD_LENGTH}
          help={`At least ${MIN_PASSWORD_LENGTH} characters.`}
          {...secret}
        />
        <Field label="Repeat password" name="repeat" aria-invalid={mismatch} {...secret} />
      </div>
      <Notice>{mismatch ? "The two passwords differ. Type them again." : error}</Notice>
      <button type="submit" className="button primary" disabled={busy}>
        Open the terminal
      </button>
    </form>
  );
}
