import { type ReactElement, type SubmitEvent, useRef, useState } from "react";
import { secretNumberIn } from "../../main/contract/card-text.ts";
import { minorDigits } from "../../main/contract/currency.ts";
import type { Shop } from "../../main/contract/terminal.ts";
import { Field } from "../ui/field.tsx";
import { formatAmount } from "../ui/money.ts";
import { Notice } from "../ui/notice.tsx";
import { useAction } from "../ui/use-action.ts";
import { confirmCurrency } from "./cashier-store.ts";
import { AccountField } from "./customer/account-field.tsx";
import { resolveAccount } from "./customer/customer-store.ts";
import { type AmountProblem, parseAmount } from "./parse-amount.ts";
import { useStart } from "./use-start.ts";

function explain(problem: AmountProblem, shop: Shop): string {
  const digits = minorDigits(shop.currency);
  const advice: Record<AmountProblem, string> = {
    empty: "Type the amount.",
    "not-a-number": `That is not an amount. Type it like ${formatAmount(1250, shop)}.`,
    "too-many-decimals": `Amounts in ${shop.currency} have ${digits || "no"} decimals. Check the amount.`,
    zero: "The amount must be more than zero.",
    "too-large": "That amount is too large. Check it.",
  };
  return advice[problem];
}

export function ChargeForm({ shop }: { shop: Shop }): ReactElement {
  const [typed, setTyped] = useState({ text: "", currency: shop.currency });
  // A figure that was meant in one currency is never charged in another.
  const amount = typed.currency === shop.currency ? typed.text : "";
  const [reference, setReference] = useState("");
  const [questioned, setQuestioned] = useState(false);
  const form = useRef<HTMLFormElement>(null);
  const amountInput = useRef<HTMLInputElement>(null);
  const referenceInput = useRef<HTMLInputElement>(null);
  const { busy, error, run } = useAction();
  const start = useStart();
  const cardInReference = secretNumberIn(reference) !== null;
  const parsed = parseAmount(amount, shop);

  function charge(amountMinor: number): void {
    if (!form.current?.reportValidity()) return;
    if (cardInReference) return void referenceInput.current?.select();
    const terms = {
      amountMinor,
      currency: shop.currency,
      reference: reference.trim() || undefined,
    };
    void run(async () => {
      const [currency, account] = await Promise.all([
        confirmCurrency(shop.currency),
        resolveAccount(),
      ]);
      if (!currency.ok) {
        amountInput.current?.focus();
        return currency;
      }
      const reply = account.ok
        ? await start({ kind: "verify", account: account.value, ...terms })
        : account;
      if (!reply.ok) form.current?.querySelector("input")?.focus();
      return reply;
    });
  }

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    setQuestioned(parsed.kind !== "amount");
    if (parsed.kind === "amount") charge(parsed.amountMinor);
    else amountInput.current?.focus();
  }

  const chargeButton = (amountMinor: number): ReactElement => (
    <button
      key={amountMinor}
      type="button"
      className="button"
      disabled={busy}
      onClick={() => charge(amountMinor)}
    >
      {`Yes, charge ${formatAmount(amountMinor, shop)}`}
    </button>
  );
  return (
    <form ref={form} className="form" onSubmit={submit}>
      <AccountField enterKeyHint="next" />
      <Field
        ref={amountInput}
        label={`Amount (${shop.currency})`}
        className="amount"
        inputMode="decimal"
        maxLength={32}
        aria-invalid={questioned}
        value={amount}
        onChange={(event) => {
          setTyped({ text: event.target.value, currency: shop.currency });
          setQuestioned(false);
        }}
      />
      {questioned && parsed.kind === "invalid" && <Notice>{explain(parsed.problem, shop)}</Notice>}
      {questioned && parsed.kind === "ambiguous" && (
        <>
          <Notice tone="warn">
            {`Did you mean ${parsed.readingsMinor.map((minor) => formatAmount(minor, shop)).join(" or ")}? If not, type it again.`}
          </Notice>
          {parsed.readingsMinor.map(chargeButton)}
        </>
      )}
      <Field
        ref={referenceInput}
        label="Reference (optional)"
        aria-invalid={cardInReference}
        maxLength={128}
        value={reference}
        onChange={(e) => setReference(e.target.value)}
      />
      <Notice>
        {cardInReference
          ? "That looks like a payment card's number. Take it out of the reference."
          : error}
      </Notice>
      <button type="submit" className="button primary" disabled={busy}>
        {parsed.kind === "amount" ? `Charge ${formatAmount(parsed.amountMinor, shop)}` : "Charge"}
      </button>
    </form>
  );
}
