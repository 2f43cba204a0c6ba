import { type ReactElement, type ReactNode, useEffect, useRef } from "react";
import type { SessionStory } from "../../../main/contract/audit.ts";
import { Chip } from "../../ui/chip.tsx";
import { formatAmount } from "../../ui/money.ts";
import { Notice } from "../../ui/notice.tsx";
import { ControlResults } from "../self-service/control-results.tsx";
import { useLoad } from "../use-load.ts";
import { When } from "../when.tsx";
import { SessionAccount } from "./account-name.tsx";
import { PhotoChecks } from "./photo-checks.tsx";
import { durationWords, reasonWords, stateLook } from "./session-words.ts";
import { Timeline } from "./timeline.tsx";
import { VideoChecks } from "./video-checks.tsx";
import type { Shop } from "./view.ts";

function SamePhone({ account, elsewhere }: NonNullable<SessionStory["samePhone"]>): ReactElement {
  if (elsewhere) return <p>This camera is enrolled for a customer of another shop.</p>;
  if (!account)
    return <p>The phone with this camera has since been revoked, or its customer erased.</p>;
  return (
    <p>
      This camera is enrolled on the account{" "}
      <a href={`#customers/${account.id}`}>
        <bdi>{account.name}</bdi>
      </a>
      .
    </p>
  );
}

function Facts({ story, shop }: { story: SessionStory; shop: Shop }): ReactElement {
  const { session, events } = story;
  const note = events.findLast(({ detail }) => typeof detail.note === "string")?.detail.note;
  const { amountMinor, currency, startedAtMs, endedAtMs } = session;
  const facts: [string, ReactNode][] = [
    ["Account", <SessionAccount key="account" session={session} />],
    ["Amount", amountMinor === null ? null : formatAmount(amountMinor, { ...shop, currency })],
    ["Reference", session.reference],
    ["Started", <When key="started" atMs={startedAtMs} shop={shop} time="medium" />],
    [session.selfService || session.signInPhone ? "Started by" : "Cashier", session.cashier],
    ["Lane", session.lane],
    ["Time taken", endedAtMs === null ? null : durationWords(endedAtMs - startedAtMs)],
    ["Retakes", session.retakes],
  ];
  return (
    <section className="card" aria-label="Summary">
      <p className="actions">
        <Chip look={stateLook(session.state)} />
        {session.reason && reasonWords(session.reason)}
      </p>
      {story.samePhone && <SamePhone {...story.samePhone} />}
      {typeof note === "string" && (
        <p>
          The manager's reason:{" "}
          <q>
            <bdi>{note}</bdi>
          </q>
        </p>
      )}
      <dl className="session-facts">
        {facts
          .filter(([, value]) => value !== null)
          .map(([name, value]) => (
            <div key={name}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </div>
          ))}
      </dl>
    </section>
  );
}

function titleOf({ kind, selfService, signInPhone }: SessionStory["session"]): string {
  if (signInPhone) return "Enrolment of a sign-in phone";
  if (selfService) return "Self-service enrolment";
  return kind === "enrol" ? "Enrolment" : "Purchase";
}

export function SessionPage({ id, shop }: { id: string; shop: Shop }): ReactElement {
  const { value, error, reload } = useLoad<SessionStory>(
    `/audit/sessions/${encodeURIComponent(id)}`,
  );
  const title = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    title.current?.focus();
    scrollTo(0, 0);
    // Back in the list, the keyboard and the eye go on from this session's row.
    return () => document.querySelector<HTMLElement>(`a[href="#audit/${CSS.escape(id)}"]`)?.focus();
  }, [id]);
  return (
    <div className="audit">
      <div className="heading">
        <h1 ref={title} tabIndex={-1}>
          {value ? titleOf(value.session) : "Session"}
        </h1>
        <div className="actions">
          {(error || value?.session.endedAtMs === null) && (
            <button type="button" className="button quiet" onClick={reload}>
              Refresh
            </button>
          )}
          <a className="button" href="#audit">
            Back to the log
          </a>
        </div>
      </div>
      <Notice>{error}</Notice>
      {!value && !error && <p className="muted">Loading…</p>}
      {value && (
        <>
          <Facts story={value} shop={shop} />
          {value.events[0]?.seq !== value.session.seq && (
            <Notice tone="warn">
              The first steps of this session are no longer in the log, so its photos may be
              incomplete.
            </Notice>
          )}
          {value.controls && (
            <section className="card">
              <h2>Self-service checks</h2>
              <ControlResults results={value.controls} />
            </section>
          )}
          <PhotoChecks photos={value.photos} locale={shop.locale} />
          {value.recordings && <VideoChecks recordings={value.recordings} locale={shop.locale} />}
          <Timeline story={value} shop={shop} />
        </>
      )}
    </div>
  );
}
