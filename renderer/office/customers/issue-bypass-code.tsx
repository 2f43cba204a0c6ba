import { type ReactElement, type SubmitEvent, useState } from "react";
import type { IssuedBypassCode } from "../../../main/contract/override.ts";
import { MAX_BYPASS_MINUTES, MAX_BYPASS_USES } from "../../../main/contract/override-limits.ts";
import { parseAmount } from "../../cashier/parse-amount.ts";
import { Dialog } from "../../ui/dialog.tsx";
import { Field } from "../../ui/field.tsx";
import { formatAmount } from "../../ui/money.ts";
import { Notice } from "../../ui/notice.tsx";
import { ReasonField, withoutFieldName } from "../../ui/reason-field.tsx";
import { Select } from "../../ui/select.tsx";
import { useAction } from "../../ui/use-action.ts";
import { callOffice } from "../office-store.ts";
import type { SectionProps } from "../section.ts";
import { When } from "../when.tsx";

type Shop = SectionProps["shop"];

const MINUTES = [
  ["15", "15 minutes"],
  ["60", "1 hour"],
  ["1440", "1 day"],
  ["4320", "3 days"],
  [`${MAX_BYPASS_MINUTES}`, "7 days"],
] as const;

/** An amount that can be read in two ways is questioned, not guessed. */
function readLimit(text: string, shop: Shop): { minor: number | null } | { doubt: string } {
  if (text.trim() === "") return { minor: null };
  const parsed = parseAmount(text, shop);
  if (parsed.kind === "amount") return { minor: parsed.amountMinor };
  if (parsed.kind === "invalid")
    return {
      doubt: `Type the highest amount like ${formatAmount(5000, shop)}, or leave it empty.`,
    };
  const readings = parsed.readingsMinor.map((minor) => formatAmount(minor, shop));
  return { doubt: `Did you mean ${readings.join(" or ")}? Type it without a thousands mark.` };
}

interface FormProps {
  path: string;
  shop: Shop;
  onIssued(issued: IssuedBypassCode): void;
}

function IssueForm({ path, shop, onIssued }: FormProps): ReactElement {
  const [reason, setReason] = useState("");
  const [minutes, setMinutes] = useState("60");
  const [uses, setUses] = useState("1");
  const [limitText, setLimitText] = useState("");
  const [doubt, setDoubt] = useState<string | null>(null);
  const { busy, error, run } = useAction();

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    const limit = readLimit(limitText, shop);
    setDoubt("doubt" in limit ? limit.doubt : null);
    if ("doubt" in limit) return;
    const terms = { validMinutes: Number(minutes), uses: Number(uses) };
    const body = { reason, ...terms, maxAmountMinor: limit.minor };
    void run(async () => {
      const reply = await callOffice<IssuedBypassCode>("POST", path, { body });
      if (reply.ok) onIssued(reply.value);
      return withoutFieldName(reply);
    });
  }

  return (
    <form className="form" onSubmit={submit}>
      <p>Whoever has the code can pay on this account, without its phone or its PIN.</p>
      <ReasonField required value={reason} onChange={setReason} />
      <div className="fields">
        <Select
          label="Valid for"
          options={MINUTES}
          value={minutes}
          onChange={(event) => setMinutes(event.target.value)}
        />
        <Field
          label="Number of purchases"
          type="number"
          required
          min={1}
          max={MAX_BYPASS_USES}
          value={uses}
          onChange={(event) => setUses(event.target.value)}
        />
      </div>
      <Field
        label={`Highest amount (${shop.currency})`}
        help="For each purchase. Leave it empty to allow any amount."
        inputMode="decimal"
        maxLength={32}
        aria-invalid={doubt !== null}
        value={limitText}
        onChange={(event) => {
          setLimitText(event.target.value);
          setDoubt(null);
        }}
      />
      <Notice>{doubt ?? error}</Notice>
      <button type="submit" className="button primary" disabled={busy}>
        Issue the code
      </button>
    </form>
  );
}

export function IssueBypassCode({
  path,
  shop,
  onClose,
}: Omit<FormProps, "onIssued"> & { onClose(): void }): ReactElement {
  const [issued, setIssued] = useState<IssuedBypassCode | null>(null);
  return (
    <Dialog
      title={issued ? "Give the customer this code" : "Issue a bypass code"}
      onClose={onClose}
    >
      {issued ? (
        <>
          <p className="secret" role="status">
            {issued.code.replace(/\d{3}(?=\d)/g, "$& ")}
          </p>
          <p>
            It is shown only now, and works until <When atMs={issued.expiresAtMs} shop={shop} />.
            The cashier starts the purchase as usual, then chooses “Bypass code”.
          </p>
          {/* biome-ignore lint/a11y/noAutofocus: the form that held the focus has just gone. */}
          <button type="button" className="button primary" autoFocus onClick={onClose}>
            Done
          </button>
        </>
      ) : (
        <IssueForm path={path} shop={shop} onIssued={setIssued} />
      )}
    </Dialog>
  );
}
