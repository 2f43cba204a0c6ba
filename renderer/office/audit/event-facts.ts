import type { LoggedEvent } from "../../../main/contract/audit.ts";
import { CONTROL_NAMES, findingText } from "../self-service/control-words.ts";
import { type Fields, valueText } from "./event-values.ts";
import { spelledOut, wordsFor } from "./session-words.ts";
import { signInFact } from "./sign-in-words.ts";
import type { Shop } from "./view.ts";

export interface Fact {
  /** Unique within its event. */
  readonly field: string;
  readonly label: string;
  readonly text: string;
}

/** What the title, an amount or the session's page says already, or only a programmer needs. */
const LEFT_OUT: ReadonlyMap<string, readonly string[]> = new Map([
  ["session-started", ["kind", "currency", "selfService", "signInPhone"]],
  ["state-changed", ["state"]],
  ["challenge-issued", ["serial", "width", "height"]],
  ["photo-judged", ["checks"]],
  ["move-started", ["serial"]],
  ["liveness-skipped", ["check"]],
  ["bypass-code-issued", ["currency"]],
  ["settings-changed", ["setUp", "before"]],
  ["network-changed", ["before"]],
  ["self-service-changed", ["before"]],
  ["newcomer-refused", ["check"]],
  ["sign-in-ended", ["state"]],
  ["phishing-suspected", ["state"]],
  ["sign-in-settings-changed", ["before"]],
]);

const LABELS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    ...CONTROL_NAMES,
    byCode: "With a one-time code",
    bytes: "Size",
    check: "Result",
    created: "New customer",
    differsToSeq: "Rows differ up to",
    fields: "Details",
    hint: "The customer read",
    inARow: "Tries in a row",
    keep: "Backups kept",
    keyId: "Till",
    lastSeq: "Last row",
    limitMinor: "Limit without a PIN",
    livenessAboveMinor: "Video needed above",
    livenessAfterDoubt: "Video when photos may have been tampered with",
    livenessAtSelfService: "Video at self-service",
    locale: "Number and date style",
    lookalikes: "Similar cameras",
    mailServer: "Mail server",
    maxAmountMinor: "Up to",
    maxBytes: "Room",
    note: "Reason",
    officeHosts: "The office's addresses",
    oneAccount: "For one account",
    photoRequired: "A phone is required",
    radiusMetres: "Radius in metres",
    retentionDays: "Days that records are kept",
    seq: "First row",
    signs: "Found",
    siteHosts: "The web site's addresses",
    staffId: "Person",
    staffOpen: "Open to other machines",
    verdict: "Result",
  }),
);

function isGroup(field: string, value: unknown): value is Fields {
  const isObject = typeof value === "object" && value !== null && !Array.isArray(value);
  return isObject && field !== "verdict" && field !== "check";
}

function findingFact(finding: unknown, index: number): Fact {
  const control = String(Object(finding).control);
  const label = wordsFor(CONTROL_NAMES, control);
  return { field: `findings.${index}`, label, text: findingText(Object(finding)) };
}

/** Every field that tells a person something, also of an event that this version does not know. */
export function eventFacts(
  { type, detail, names }: Pick<LoggedEvent, "type" | "detail" | "names">,
  shop: Shop,
): Fact[] {
  const nameOf = new Map<unknown, string>(Object.entries(names));
  const before = isGroup("before", detail.before) ? detail.before : {};
  const ofSignIn = type === "signed-in" || "signInId" in detail;

  function factsOf(group: Fields, path: string): Fact[] {
    return Object.entries(group).flatMap(([field, value]) => {
      if (LEFT_OUT.get(type)?.includes(field)) return [];
      const special = ofSignIn && signInFact(field, value, shop.locale);
      if (special) return [{ field, ...special }];
      if (field === "findings" && Array.isArray(value)) return value.map(findingFact);
      if (field === "signs" && Array.isArray(value) && value.length === 0) return [];
      if (isGroup(field, value)) return factsOf(value, `${path}${field}.`);
      // A setting that became null has changed. Elsewhere null, or no time at all, is not news.
      if (!path && (value === null || (value === 0 && field.endsWith("Ms")))) return [];
      // A code has no name, so the start of its id ties its use to its issue.
      const name = field === "codeId" ? `#${String(value).slice(0, 8)}` : nameOf.get(value);
      if (field.endsWith("Id") && (name === undefined || name === group.name)) return [];
      const label = LABELS.get(field) ?? spelledOut(field.replace(/(Id|(At)?Ms|Minor|Bytes)$/, ""));
      const text = name ?? valueText(field, value, group, shop);
      const replaced = path === "changes." && Object.hasOwn(before, field);
      const was = replaced ? ` (was ${valueText(field, before[field], before, shop)})` : "";
      return [{ field: path + field, label, text: text + was }];
    });
  }
  return factsOf(detail, "");
}
