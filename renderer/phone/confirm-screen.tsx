import type { ReactElement } from "react";
import type { PhoneSession } from "../../main/contract/session.ts";
import { Amount } from "../ui/amount.tsx";
import { Notice } from "../ui/notice.tsx";
import { Title } from "../ui/title.tsx";
import { useAction } from "../ui/use-action.ts";
import { Consent } from "./consent.tsx";
import { answer } from "./phone-store.ts";

function TrialNotice(): ReactElement {
  return (
    <Notice tone="warn" icon="camera">
      <b>This shop is running a trial and keeps the photos you take,</b> with your phone's model, to
      test how well phones are recognised. They are encrypted and hold no location. Decline if you
      do not want that.
    </Notice>
  );
}

function Purchase({ session }: { session: PhoneSession }): ReactElement {
  return (
    <div className="content centred">
      <Title>{session.amountMinor === null ? "Confirm that it is you?" : "Pay this amount?"}</Title>
      <div className="bill">
        <Amount session={session} locale={session.locale} />
        <p>
          {session.amountMinor === null ? "at" : "to"} <bdi>{session.shopName}</bdi>
        </p>
      </div>
      <p className="muted">Confirm only if you are at this shop's till now.</p>
    </div>
  );
}

export function ConfirmScreen({ session }: { session: PhoneSession }): ReactElement {
  const { busy, error, run } = useAction();
  const enrolling = session.kind === "enrol";
  return (
    <>
      {enrolling ? <Consent session={session} /> : <Purchase session={session} />}
      <div
        className={session.selfService || session.signInPhone ? "actions after-terms" : "actions"}
      >
        {session.photosKept && <TrialNotice />}
        <Notice>{error}</Notice>
        <button
          type="button"
          className="button primary"
          disabled={busy}
          onClick={() => run(() => answer("confirm"))}
        >
          {enrolling ? "Agree and enrol" : "Confirm"}
        </button>
        <button
          type="button"
          className="button"
          disabled={busy}
          onClick={() => run(() => answer("decline"))}
        >
          Decline
        </button>
      </div>
    </>
  );
}
