import type { ReactElement } from "react";
import type { PhoneSession } from "../../main/contract/session.ts";
import { Amount } from "../ui/amount.tsx";
import { Icon } from "../ui/icon.tsx";
import { Notice } from "../ui/notice.tsx";
import { Title } from "../ui/title.tsx";
import { useAction } from "../ui/use-action.ts";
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

function Consent({ photosKept }: { photosKept: boolean }): ReactElement {
  return (
    <div className="content">
      <Title>Enrol this phone?</Title>
      <p className="muted">
        You take a few photos of the kiosk, so that this shop can recognise your phone.
      </p>
      <ul className="terms">
        <li>
          <Icon name="lock" />
          <p>
            <b>The shop keeps a fingerprint of your camera's sensor,</b> encrypted. It is a pattern
            of noise, not a picture.
          </p>
        </li>
        <li>
          <Icon name="phone" />
          <p>
            <b>This browser keeps a cookie,</b> so that you seldom need your PIN.
          </p>
        </li>
        {!photosKept && (
          <li>
            <Icon name="bin" />
            <p>
              <b>Your photos are discarded</b> once they have been checked.
            </p>
          </li>
        )}
      </ul>
    </div>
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
      {enrolling ? <Consent photosKept={session.photosKept} /> : <Purchase session={session} />}
      <div className="actions">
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
