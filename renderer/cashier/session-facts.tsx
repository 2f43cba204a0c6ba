import type { ReactElement } from "react";
import type { Session } from "../../main/contract/session.ts";
import { formatAmount } from "../ui/money.ts";

export function SessionFacts({
  session,
  locale,
}: {
  session: Session;
  locale: string;
}): ReactElement {
  const { account, amountMinor, currency, reference, selfService, signInPhone } = session;
  const facts = {
    // The number that self-service has drawn belongs to no account until the phone is enrolled.
    [signInPhone ? "For staff" : "Account"]: selfService ? selfService.account : account,
    Amount: amountMinor === null ? null : formatAmount(amountMinor, { currency, locale }),
    Reference: reference,
  };
  return (
    <dl className="facts">
      {Object.entries(facts).map(
        ([name, value]) =>
          value !== null && (
            <div key={name}>
              <dt>{name}</dt>
              <dd>
                <bdi>{value}</bdi>
              </dd>
            </div>
          ),
      )}
    </dl>
  );
}
