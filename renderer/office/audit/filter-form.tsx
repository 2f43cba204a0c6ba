import { type ChangeEvent, type ReactElement, useState } from "react";
import type { AuditChoices } from "../../../main/contract/audit.ts";
import type { AuditFilter, AuditTopic } from "../../../main/contract/audit-filter.ts";
import { Field } from "../../ui/field.tsx";
import { Notice } from "../../ui/notice.tsx";
import { Select } from "../../ui/select.tsx";
import { useLoad } from "../use-load.ts";
import { recentDays } from "./recent-days.ts";
import { OUTCOMES } from "./session-words.ts";

/** Without a last day, a browser takes a year of six digits. */
const LAST_DAY = "9999-12-31";

const TOPICS: Readonly<Record<AuditTopic, string>> = {
  "sign-ins": "Sign-ins",
  phishing: "Suspected phishing",
};

interface FilterFormProps {
  filter: AuditFilter;
  timeZone: string;
  onChange(filter: AuditFilter): void;
}

export function FilterForm({ filter, timeZone, onChange }: FilterFormProps): ReactElement {
  const { value: choices, error } = useLoad<AuditChoices>("/audit/choices");
  const [account, setAccount] = useState(filter.account ?? "");
  const cashiers = choices?.cashiers.map(
    ({ actor, name }) => [actor, actor.startsWith("key:") ? `${name} (till)` : name] as const,
  );
  const outcomes = Object.entries(OUTCOMES).map(([state, { title }]) => [state, title] as const);

  function change(name: keyof AuditFilter, value: string): void {
    const { [name]: before = "", ...others } = filter;
    if (value !== before) onChange(value ? { ...others, [name]: value } : others);
  }
  function bound(name: keyof AuditFilter): object {
    return {
      value: filter[name] ?? "",
      onChange: ({ target }: ChangeEvent<HTMLInputElement>) => change(name, target.value),
    };
  }
  function clear(): void {
    setAccount("");
    onChange({});
  }

  return (
    <search className="card audit-filter" aria-label="Filter">
      <div className="fields">
        <Field label="From" type="date" max={LAST_DAY} {...bound("from")} />
        <Field label="To" type="date" max={LAST_DAY} {...bound("to")} />
        <Select label="Outcome" options={[["", "Any"], ...outcomes]} {...bound("outcome")} />
        <Select
          label="Lane"
          options={[["", "Any"], ...(choices?.lanes.map((lane) => [lane, lane] as const) ?? [])]}
          {...bound("lane")}
        />
        <Select
          label="Cashier"
          options={[["", "Any"], ...(cashiers ?? [])]}
          {...bound("cashier")}
        />
        <Field
          label="Account"
          placeholder="In full, then Enter"
          enterKeyHint="search"
          maxLength={128}
          value={account}
          onChange={({ target }) => setAccount(target.value)}
          onBlur={() => change("account", account.trim())}
          onKeyDown={({ key }) => key === "Enter" && change("account", account.trim())}
        />
        <Select
          label="About"
          options={[["", "Anything"], ...Object.entries(TOPICS)]}
          {...bound("about")}
        />
      </div>
      <div className="actions">
        {Object.keys(recentDays(Date.now(), timeZone)).map((name) => (
          <button
            key={name}
            type="button"
            className="button quiet"
            onClick={() => onChange({ ...filter, ...recentDays(Date.now(), timeZone)[name] })}
          >
            {name}
          </button>
        ))}
        <button type="button" className="button quiet" onClick={clear}>
          Clear the filter
        </button>
        <p className="muted">Time zone: {timeZone.replaceAll("_", " ")}</p>
      </div>
      <Notice>{error}</Notice>
    </search>
  );
}
