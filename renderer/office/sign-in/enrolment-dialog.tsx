import { type ReactElement, useEffect, useState } from "react";
import type { Reason, Session } from "../../../main/contract/session.ts";
import { isOpen } from "../../net/limits.ts";
import { pageOfShop } from "../../net/shop.ts";
import { watch } from "../../net/watch.ts";
import { Dialog } from "../../ui/dialog.tsx";
import { Notice } from "../../ui/notice.tsx";
import { QrCode } from "../../ui/qr-code.tsx";
import { useAction } from "../../ui/use-action.ts";
import { reasonWords } from "../audit/session-words.ts";
import { loadSignIn, useSignIn } from "../office-store.ts";
import { Button } from "./card.tsx";
import { send } from "./send.ts";

interface EnrolmentProps {
  started: Session;
  /** Must keep its identity, or the watch starts again. */
  onEnrolled(): void;
  onRetry(): void;
  onClose(): void;
}

const ENDINGS: Readonly<Partial<Record<Reason, string>>> = {
  declined: "It was declined on the phone",
  "cancelled-by-staff": "It was cancelled",
  "cancelled-at-kiosk": "It was cancelled at the kiosk",
  "unsuitable-camera": "This camera cannot be recognised reliably, so try another phone",
  "too-many-retakes": "Too many photos were unclear, so wipe the lens and avoid reflections",
};

function progressWords({ state, claimed, photosAccepted, photosNeeded }: Session): string {
  if (state === "waiting")
    return claimed ? "A phone has opened the code." : "No phone has opened the code yet.";
  return `Photos so far: ${photosAccepted} of ${photosNeeded}.`;
}

export function EnrolmentDialog(props: EnrolmentProps): ReactElement {
  const { started, onEnrolled, onRetry, onClose } = props;
  const [session, setSession] = useState(started);
  const [trouble, setTrouble] = useState<string | null>(null);
  const [refusals, setRefusals] = useState(0);
  const { error, run } = useAction();
  const hasTill = useSignIn(
    ({ state }) => state?.status === "signed-in" && state.staff.role === "manager",
  );
  const path = `/enrolments/${started.id}`;
  useEffect(() => {
    const closed = new AbortController();
    void watch<Session>(`/api/v1/office/sign-in${path}`, closed.signal, {
      onState(next) {
        setTrouble(null);
        if (next.state === "enrolled") onEnrolled();
        else setSession(next);
        return isOpen(next.state) ? "wait" : "stop";
      },
      onFailure({ status, message }) {
        setTrouble(message);
        if (status === 401) void loadSignIn();
        return [401, 403, 404].includes(status) ? "stop" : "wait";
      },
    });
    return () => closed.abort();
  }, [path, onEnrolled]);

  if (!isOpen(session.state)) {
    const why = session.reason && (ENDINGS[session.reason] ?? reasonWords(session.reason));
    return (
      <Dialog title="The phone was not set up" onClose={onClose}>
        <Notice>{why}. How you sign in has not changed.</Notice>
        <Button look="primary" onClick={onRetry}>
          Try again
        </Button>
      </Dialog>
    );
  }
  /** Closing cancels too: a code left on the screen would make a passer-by's phone theirs. */
  async function cancel(): Promise<void> {
    const answered = await run(async () => {
      const reply = await send<Session>("POST", `${path}/cancel`);
      if (reply.ok) (reply.value.state === "enrolled" ? onEnrolled : onClose)();
      return reply;
    });
    // Escape has shut the dialog already. A new key opens it again, to show the failure.
    if (!answered) setRefusals((count) => count + 1);
  }
  return (
    <Dialog key={refusals} title="Take your phone to the kiosk" onClose={cancel}>
      <div className="bookmark">
        <QrCode text={session.phoneUrl} label="QR code that starts the set-up on your phone" />
        <ol className="numbered">
          <li>Scan this code with your own phone, on the shop's Wi-Fi. Let no one else see it.</li>
          <li>
            Go to the kiosk of lane <bdi>{session.lane}</bdi>, and agree on the phone once that lane
            is free.
          </li>
          <li>Take the photos that it asks for, then come back here.</li>
        </ol>
      </div>
      <Notice tone="warn">
        If your phone says that another phone has opened the code, cancel at once, here or at the
        kiosk. Otherwise that phone would confirm your sign-ins.
      </Notice>
      <p role="status">{progressWords(session)}</p>
      <Notice>{error ?? trouble}</Notice>
      <Button onClick={cancel}>Cancel the set-up</Button>
      {hasTill && (
        <p className="muted">
          Is this screen also the kiosk? After the scan,{" "}
          <a href={pageOfShop("/cashier/")}>go to the till</a>. Come back afterwards for your
          recovery codes and the bookmark.
        </p>
      )}
    </Dialog>
  );
}
