import { type ReactElement, useState } from "react";
import { Field } from "../../ui/field.tsx";
import { Notice } from "../../ui/notice.tsx";
import { Select } from "../../ui/select.tsx";
import type { FormProps } from "./card.tsx";
import { revision, saveSettings } from "./save.ts";
import { SettingsDialog } from "./settings-dialog.tsx";

export function RetentionForm({ view: { shop, bounds }, ...dialog }: FormProps): ReactElement {
  const [limited, setLimited] = useState(shop.retentionDays !== null);
  const [days, setDays] = useState(`${shop.retentionDays ?? ""}`);
  const retentionDays = limited ? Number(days) : null;
  const { min, max } = bounds.retentionDays;
  const deletes =
    retentionDays !== null &&
    retentionDays >= min &&
    retentionDays < (shop.retentionDays ?? Number.POSITIVE_INFINITY);
  return (
    <SettingsDialog
      {...dialog}
      title="Change how long records are kept"
      action={deletes ? "Save and delete older records" : undefined}
      dangerous={deletes}
      send={() => saveSettings("PATCH", "/shop", revision(shop, { retentionDays }))}
    >
      <Select
        label="Keep the audit log"
        options={[
          ["always", "For good"],
          ["limited", "For a number of days"],
        ]}
        value={limited ? "limited" : "always"}
        onChange={(event) => setLimited(event.target.value === "limited")}
      />
      {limited && (
        <Field
          label="Days"
          type="number"
          required
          min={min}
          max={max}
          help={`At least ${min}. The law may require you to keep records for years.`}
          value={days}
          onChange={(event) => setDays(event.target.value)}
        />
      )}
      <Notice tone="warn">
        {deletes &&
          `Purchases and log entries older than ${retentionDays} days will be deleted. This cannot be undone, so export the audit log first if you need them.`}
      </Notice>
      {deletes && (
        <label className="tick">
          <input type="checkbox" required />I understand that older records will be deleted
        </label>
      )}
    </SettingsDialog>
  );
}
