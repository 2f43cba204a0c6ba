import type { ReactElement } from "react";
import type { Session } from "../../main/contract/session.ts";
import { Icon } from "../ui/icon.tsx";
import { resultLook } from "../ui/result-look.ts";
import { CheckList } from "./check-list.tsx";
import { EnrolmentCardNote } from "./customer/card-notice.tsx";
import { useCustomer } from "./customer/customer-store.ts";
import { EnrolHere } from "./enrol-here.tsx";
import { explainReason } from "./reason-words.ts";
import { SessionFacts } from "./session-facts.tsx";

function origin({ selfService, signInPhone }: Session): string {
  if (signInPhone) return "A colleague's phone for signing in";
  return selfService ? "Self-service at the kiosk" : "Last result";
}

/** The focus stays in the form beside it, ready for the next customer. */
export function ResultPanel({
  session,
  locale,
}: {
  session: Session | null;
  locale: string;
}): ReactElement {
  // A green "Approved" beside a charge that has not gone out would pass for its answer.
  const movedOn = useCustomer(({ account, card }) => account !== "" || card !== null);
  if (!session) {
    return (
      <section className="card empty" aria-label="Last result">
        <Icon name="phone" />
        <h2>Ready for a customer</h2>
        <p>New customers enrol their phone once. Results appear here.</p>
      </section>
    );
  }
  const { title, tone, icon } = resultLook(session);
  return (
    <section className="card" aria-label="Last result">
      <div key={session.id} className={`verdict ${movedOn ? "neutral" : tone}`} role="alert">
        <div className="badge">
          <Icon name={icon} />
        </div>
        <div>
          <p>{origin(session)}</p>
          <h2>{title}</h2>
        </div>
      </div>
      {session.reason && <p>{explainReason(session)}</p>}
      <EnrolmentCardNote session={session} />
      <SessionFacts session={session} locale={locale} />
      <CheckList session={session} />
      <EnrolHere session={session} />
    </section>
  );
}
