import type { ReactElement } from "react";
import { formatAmount } from "./money.ts";

interface AmountProps {
  session: { readonly amountMinor: number | null; readonly currency: string };
  locale: string;
}

export function Amount({ session, locale }: AmountProps): ReactElement | null {
  if (session.amountMinor === null) return null;
  const style = { currency: session.currency, locale };
  return <p className="amount">{formatAmount(session.amountMinor, style)}</p>;
}
