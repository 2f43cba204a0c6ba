import { type ReactElement, useState } from "react";
import type { LoggedEvent } from "../../../main/contract/audit.ts";
import { When } from "../when.tsx";
import { AccountName } from "./account-name.tsx";
import { EventText } from "./event-text.tsx";
import { PagedTable } from "./paged-table.tsx";
import type { Shop, ViewProps } from "./view.ts";

function EventRow({ event, shop }: { event: LoggedEvent; shop: Shop }): ReactElement {
  const when = <When atMs={event.atMs} shop={shop} time="medium" />;
  return (
    <tr className={event.type === "phishing-suspected" ? "alarming" : undefined}>
      <th scope="row">
        {event.sessionId ? <a href={`#audit/${event.sessionId}`}>{when}</a> : when}
        <small>Row {event.seq}</small>
      </th>
      <td>
        <EventText event={event} shop={shop} />
      </td>
      <td>
        <bdi>{event.actor}</bdi>
        {event.lane !== null && (
          <small>
            Lane <bdi>{event.lane}</bdi>
          </small>
        )}
      </td>
      <td>{event.account !== undefined && <AccountName name={event.account} />}</td>
    </tr>
  );
}

export function EventList({ filter, shop }: ViewProps): ReactElement {
  const [routine, setRoutine] = useState(false);
  const query = { filter, routine };
  return (
    <PagedTable<LoggedEvent>
      what="events"
      query={query}
      controls={
        <label className="routine">
          <input type="checkbox" checked={routine} onChange={() => setRoutine(!routine)} />
          Also show the routine steps of each session
        </label>
      }
      head={
        <>
          <th>When</th>
          <th>What happened</th>
          <th className="actor">By</th>
          <th>Account</th>
        </>
      }
      row={(event) => <EventRow key={event.seq} event={event} shop={shop} />}
    />
  );
}
