import { type ReactElement, type SubmitEvent, useEffect, useState } from "react";
import type { Customer } from "../../../main/contract/customers.ts";
import type { Session } from "../../../main/contract/session.ts";
import { REASON_WORDS } from "../../cashier/reason-words.ts";
import { type Reply, request } from "../../net/request.ts";
import { watch } from "../../net/watch.ts";
import { Dialog } from "../../ui/dialog.tsx";
import { Notice } from "../../ui/notice.tsx";
import { Select } from "../../ui/select.tsx";
import { useAction } from "../../ui/use-action.ts";
import { useLoad } from "../use-load.ts";

const SESSIONS = "/api/v1/sessions";

function isOpen({ state }: Session): boolean {
  return state === "waiting" || state === "capturing" || state === "step-up";
}

function progressWords(session: Session): string {
  const { state, lane, claimed, photosAccepted, photosNeeded, reason } = session;
  if (state === "capturing")
    return `The customer is taking photos: ${photosAccepted} of ${photosNeeded} so far.`;
  if (state === "enrolled") return "The phone is enrolled.";
  if (reason) return REASON_WORDS[reason];
  if (claimed) return "The customer is asked to agree on their phone.";
  return `Ask the customer to scan the code on the kiosk of lane ${lane}. It appears once that lane is free.`;
}

function Progress({ started, onClose }: { started: Session; onClose(): void }): ReactElement {
  const [session, setSession] = useState(started);
  const [trouble, setTrouble] = useState<string | null>(null);
  const { busy, error, run } = useAction();
  const url = `${SESSIONS}/${started.id}`;
  useEffect(() => {
    const closed = new AbortController();
    void watch<Session>(url, closed.signal, {
      onState(next) {
        setSession(next);
        setTrouble(null);
        return isOpen(next) ? "wait" : "stop";
      },
      onFailure({ status, message }) {
        setTrouble(message);
        return status === 401 || status === 403 ? "stop" : "wait";
      },
    });
    return () => closed.abort();
  }, [url]);
  if (!isOpen(session)) {
    const enrolled = session.state === "enrolled";
    return (
      <>
        <Notice tone={enrolled ? "good" : "bad"} icon={enrolled ? "check" : "alert"}>
          {progressWords(session)}
        </Notice>
        <button type="button" className="button primary" onClick={onClose}>
          Done
        </button>
      </>
    );
  }
  const cancel = (): Promise<boolean> => run(() => request("POST", `${url}/cancel`));
  return (
    <>
      <p role="status">{progressWords(session)}</p>
      <p className="muted">The enrolment goes on if you close this.</p>
      <Notice>{error ?? trouble}</Notice>
      <button type="button" className="button" disabled={busy} onClick={cancel}>
        Cancel the enrolment
      </button>
    </>
  );
}

export function EnrolDialog(props: { customer: Customer; onClose(): void }): ReactElement {
  const { customer, onClose } = props;
  const lanes = useLoad<{ lanes: string[] }>("/enrolment-lanes");
  const [started, setStarted] = useState<Session | null>(null);
  const { busy, error, run } = useAction();
  function submit(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    const lane = new FormData(event.currentTarget).get("lane");
    void run(async (): Promise<Reply<Session>> => {
      const body = { kind: "enrol", account: customer.account, lane };
      const reply = await request<Session>("POST", SESSIONS, { body });
      if (reply.ok) setStarted(reply.value);
      return reply;
    });
  }
  const locked = customer.lockedUntilMs !== null;
  return (
    <Dialog title="Add a phone" onClose={onClose}>
      {started ? (
        <Progress started={started} onClose={onClose} />
      ) : (
        <form className="form" onSubmit={submit}>
          <p>
            First check that the account is this customer's. They then take a few photos of the
            lane's kiosk, and {customer.hasPin ? "enter their PIN" : "choose a PIN"} there.
          </p>
          <Select
            label="Lane"
            name="lane"
            options={(lanes.value?.lanes ?? []).map((lane) => [lane, lane])}
          />
          <Notice>
            {locked ? "The PIN is locked. Unlock or reset it first." : (error ?? lanes.error)}
          </Notice>
          <button
            type="submit"
            className="button primary"
            disabled={busy || locked || !lanes.value}
          >
            Start enrolment
          </button>
        </form>
      )}
    </Dialog>
  );
}
