import { type ReactElement, useMemo, useState } from "react";
import { minorDigits } from "../../../main/contract/currency.ts";
import { parseAmount } from "../../cashier/parse-amount.ts";
import type { Reply } from "../../net/request.ts";
import { Field } from "../../ui/field.tsx";
import { formatAmount, type MoneyStyle } from "../../ui/money.ts";
import { Notice } from "../../ui/notice.tsx";
import { Select } from "../../ui/select.tsx";
import type { FormProps } from "./card.tsx";
import { type Choice, currencyChoices } from "./choices.ts";
import { revision, saveSettings } from "./save.ts";
import { mistake, SettingsDialog } from "./settings-dialog.tsx";

/** As it would be typed: without a symbol, and without marks that could be read two ways. */
function plainAmount(amountMinor: number, { currency, locale }: MoneyStyle): string {
  const digits = minorDigits(currency);
  const format = new Intl.NumberFormat(locale, {
    style: "currency",
    currency,
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
    useGrouping: false,
  });
  return format
    .formatToParts(`${amountMinor}e-${digits}` as `${number}`)
    .filter(({ type }) => type !== "currency" && type !== "literal")
    .map(({ value }) => value)
    .join("");
}

/** The amount, or what is wrong with the text. */
function readLimit(text: string, style: MoneyStyle): number | string {
  const parsed = parseAmount(text, style);
  if (parsed.kind === "amount") return parsed.amountMinor;
  if (parsed.kind === "ambiguous") {
    const ways = parsed.readingsMinor.map((minor) => plainAmount(minor, style));
    return `That amount could be misread. Type it as ${ways.join(" or as ")}.`;
  }
  if (parsed.problem === "zero") return 0;
  if (parsed.problem === "too-large") return "That amount is too large.";
  return `Type an amount in ${style.currency}, such as ${plainAmount(5000, style)}.`;
}

export function PurchasesForm({ view: { shop, bounds }, ...dialog }: FormProps): ReactElement {
  const [currency, setCurrency] = useState(shop.currency);
  const [text, setText] = useState(plainAmount(shop.limitMinor, shop));
  const [enrolmentPhotos, setEnrolmentPhotos] = useState(shop.enrolmentPhotos);
  const currencies = useMemo(() => currencyChoices(shop.currency), [shop]);
  const style = { currency, locale: shop.locale };
  const limit = readLimit(text, style);
  const { min, max } = bounds.enrolmentPhotos;
  const counts = Array.from({ length: max }, (_, index) => index + 1)
    .filter((count) => count >= min || count === shop.enrolmentPhotos)
    .map((count): Choice => [`${count}`, `${count}`]);

  function send(): Promise<Reply<unknown>> {
    if (typeof limit === "string") return mistake(limit);
    const changes = revision(shop, { currency, limitMinor: limit, enrolmentPhotos }, "currency");
    const body = currency === shop.currency ? changes : { ...changes, limitMinor: limit };
    return saveSettings("PATCH", "/shop", body);
  }

  return (
    <SettingsDialog {...dialog} title="Change the rules for purchases" send={send}>
      <Select
        label="Currency"
        options={currencies}
        value={currency}
        onChange={({ target: { value } }) => {
          setCurrency(value);
          setText(value === shop.currency ? plainAmount(shop.limitMinor, shop) : "");
        }}
      />
      <Notice tone="warn">
        {currency !== shop.currency && `Give the amount below again, in ${currency}.`}
      </Notice>
      <Field
        label={`Ask for the PIN above (${currency})`}
        required
        inputMode="decimal"
        help={
          typeof limit === "number" && limit > 0
            ? `Up to ${formatAmount(limit, style)}, an enrolled phone is enough.`
            : "At 0, every purchase needs the PIN."
        }
        value={text}
        onChange={(event) => setText(event.target.value)}
      />
      <Select
        label="Fewest photos to enrol a phone"
        options={counts}
        help="More photos take longer, but the phone is then easier to recognise."
        value={enrolmentPhotos}
        onChange={(event) => setEnrolmentPhotos(Number(event.target.value))}
      />
    </SettingsDialog>
  );
}
