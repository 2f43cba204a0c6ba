import { type ReactElement, type SubmitEvent, useState } from "react";
import { create } from "zustand";
import type { Session } from "../../main/contract/session.ts";
import { type Reply, request } from "../net/request.ts";
import { useSignIn } from "../net/sign-in.ts";
import { CredentialsForm } from "../ui/credentials-form.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Field } from "../ui/field.tsx";
import { Notice } from "../ui/notice.tsx";
import { ReasonField, withoutFieldName } from "../ui/reason-field.tsx";
import { useAction } from "../ui/use-action.ts";
import { SessionFacts } from "./session-facts.tsx";

async function approve(session: Session, route: string, body: object): Promise<Reply<Session>> {
  const path = `/api/v1/sessions/${encodeURIComponent(session.id)}/${route}`;
  return withoutFieldName(await request<Session>("POST", path, { body }));
}

function OverrideForm({ session }: { session: Session }): ReactElement {
  const [reason, setReason] = useState("");
  return (
    <CredentialsForm
      nameLabel="Manager's name"
      action="Approve without the phone"
      onSubmit={(credentials) => approve(session, "override", { ...credentials, reason })}
    >
      <ReasonField required value={reason} onChange={setReason} />
    </CredentialsForm>
  );
}

function BypassForm({ session }: { session: Session }): ReactElement {
  const [code, setCode] = useState("");
  const { busy, error, run } = useAction();
  function submit(event: SubmitEvent): void {
    event.preventDefault();
    void run(() => approve(session, "bypass", { code }));
  }
  return (
    <form className="form" onSubmit={submit}>
      <Field
        label="Code"
        help="The nine digits that a manager gave this customer."
        required
        inputMode="numeric"
        maxLength={32}
        value={code}
        onChange={(event) => setCode(event.target.value)}
      />
      <Notice>{error}</Notice>
      <button type="submit" className="button primary" disabled={busy}>
        Approve with this code
      </button>
    </form>
  );
}

const WAYS = [
  { title: "Bypass code", Form: BypassForm },
  { title: "Manager's override", Form: OverrideForm },
] as const;

type Way = (typeof WAYS)[number];

/** The page changes its layout when a kiosk comes or goes, which must not close the dialog. */
const useChoice = create<{ readonly sessionId: string | null; readonly way: Way | null }>(() => ({
  sessionId: null,
  way: null,
}));

/** For an open purchase. A dialog goes with it, and so can never approve the next. */
export function OverrideActions({ session }: { session: Session }): ReactElement {
  const open = useChoice(({ sessionId, way }) => (sessionId === session.id ? way : null));
  const setOpen = (way: Way | null): void => useChoice.setState({ sessionId: session.id, way });
  const locale = useSignIn(({ state }) =>
    state?.status === "signed-in" ? state.shop.locale : "en",
  );
  return (
    <div className="actions">
      {WAYS.map((way) => (
        <button key={way.title} type="button" className="button quiet" onClick={() => setOpen(way)}>
          {way.title}
        </button>
      ))}
      {open && (
        <Dialog title={open.title} onClose={() => setOpen(null)}>
          <SessionFacts session={session} locale={locale} />
          <open.Form session={session} />
        </Dialog>
      )}
    </div>
  );
}
