import type { LoggedEvent } from "../../../main/contract/audit.ts";
import { formatAmount } from "../../ui/money.ts";
import { problemWords, verdictWords } from "./photo-words.ts";
import { durationWords, isReason, reasonWords, spelledOut, wordsFor } from "./session-words.ts";
import type { Shop } from "./view.ts";

export interface Fact {
  /** Unique within its event. */
  readonly field: string;
  readonly label: string;
  readonly text: string;
}

type Detail = LoggedEvent["detail"];

/** What the title or the session's page says already, or only a programmer needs. */
const LEFT_OUT: Readonly<Record<string, readonly string[]>> = {
  "session-started": ["kind", "currency"],
  "state-changed": ["state"],
  "challenge-issued": ["serial", "width", "height"],
  "photo-judged": ["checks"],
  "settings-changed": ["setUp"],
};

const LABELS: Readonly<Record<string, string>> = {
  inARow: "Tries in a row",
  limitMinor: "Limit without a PIN",
  locale: "Number and date style",
  lookalikes: "Similar cameras",
  maxBytes: "Room",
  retentionDays: "Days that records are kept",
  staffId: "Person",
  keyId: "Till",
  verdict: "Result",
};

/** A duration stays below this, which is 31 years, and a moment since 2001 does not. */
const FIRST_MOMENT_MS = 1e12;

function numberText(field: string, value: number, detail: Detail, shop: Shop): string {
  const { locale, timeZone } = shop;
  if (field.endsWith("Minor") && Number.isSafeInteger(value)) {
    const currency = /^[A-Z]{3}$/.exec(String(detail.currency))?.[0] ?? shop.currency;
    return formatAmount(value, { locale, currency });
  }
  if (/bytes$/i.test(field))
    return `${(value / 1e6).toLocaleString(locale, { maximumFractionDigits: 1 })} MB`;
  if (!field.endsWith("Ms")) return value.toLocaleString(locale, { useGrouping: false });
  if (value < FIRST_MOMENT_MS) return durationWords(value);
  const style = { timeZone, dateStyle: "medium", timeStyle: "short" } as const;
  return new Date(value).toLocaleString(locale, style);
}

/** Text that a person typed, such as an override's reason, is shown as it is. */
function valueText(field: string, value: unknown, detail: Detail, shop: Shop): string {
  if (field === "verdict") return verdictWords(value);
  if (typeof value === "number") return numberText(field, value, detail, shop);
  if (typeof value === "boolean") return value ? "Yes" : "No";
  if (value === null) return field === "retentionDays" ? "For good" : "None";
  if (typeof value !== "string") {
    const items = Array.isArray(value) ? value : [value];
    return items.map((item) => (typeof item === "string" ? item : JSON.stringify(item))).join(", ");
  }
  if (field === "reason" && isReason(value)) return reasonWords(value);
  if (field === "problem") return problemWords(value);
  return field === "role" || field === "cause" ? spelledOut(value) : value;
}

function isGroup(field: string, value: unknown): value is Detail {
  return (
    field !== "verdict" && typeof value === "object" && value !== null && !Array.isArray(value)
  );
}

/** Every field that tells a person something, also of an event that this version does not know. */
export function eventFacts(
  { type, detail, names }: Pick<LoggedEvent, "type" | "detail" | "names">,
  shop: Shop,
): Fact[] {
  const leftOut = Object.hasOwn(LEFT_OUT, type) ? LEFT_OUT[type] : [];

  function factsOf(group: Detail, path: string): Fact[] {
    return Object.entries(group).flatMap(([field, value]) => {
      if (leftOut?.includes(field)) return [];
      if (isGroup(field, value)) return factsOf(value, `${path}${field}.`);
      // A setting that became null has changed. Elsewhere null and no time at all are not news.
      if (!path && (value === null || (value === 0 && field.endsWith("Ms")))) return [];
      const name = !path && Object.hasOwn(names, field) ? names[field] : undefined;
      if (field.endsWith("Id") && (name === undefined || name === group.name)) return [];
      const known = Object.hasOwn(LABELS, field);
      const label = wordsFor(
        LABELS,
        known ? field : field.replace(/(Id|(At)?Ms|Minor|Bytes)$/, ""),
      );
      return [{ field: path + field, label, text: name ?? valueText(field, value, group, shop) }];
    });
  }
  return factsOf(detail, "");
}
