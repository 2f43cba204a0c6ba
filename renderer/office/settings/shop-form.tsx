import { type ReactElement, useMemo, useState } from "react";
import { Field } from "../../ui/field.tsx";
import { Select } from "../../ui/select.tsx";
import type { FormProps } from "./card.tsx";
import { localeChoices, timeZoneChoices } from "./choices.ts";
import { revision, saveSettings } from "./save.ts";
import { SettingsDialog } from "./settings-dialog.tsx";

export function ShopForm({ view: { shop }, ...dialog }: FormProps): ReactElement {
  const [name, setName] = useState(shop.name);
  const [locale, setLocale] = useState(shop.locale);
  const [timeZone, setTimeZone] = useState(shop.timeZone);
  const locales = useMemo(() => localeChoices(shop.locale, shop.currency), [shop]);
  const timeZones = useMemo(() => timeZoneChoices(shop.timeZone), [shop]);
  return (
    <SettingsDialog
      {...dialog}
      title="Change the shop's details"
      send={() => saveSettings("PATCH", "/shop", revision(shop, { name, locale, timeZone }))}
    >
      <Field
        label="Shop name"
        required
        maxLength={64}
        help="Customers see it on the kiosk and on their phones."
        value={name}
        onChange={(event) => setName(event.target.value)}
      />
      <Select
        label="Write amounts and dates as"
        options={locales}
        value={locale}
        onChange={(event) => setLocale(event.target.value)}
      />
      <Select
        label="Time zone"
        options={timeZones}
        help="Days in the audit log and in exports begin and end in it."
        value={timeZone}
        onChange={(event) => setTimeZone(event.target.value)}
      />
    </SettingsDialog>
  );
}
