import type { ReactElement } from "react";
import type { LoggedSession } from "../../../main/contract/audit.ts";
import { Chip } from "../../ui/chip.tsx";
import { formatAmount } from "../../ui/money.ts";
import { When } from "../when.tsx";
import { SessionAccount } from "./account-name.tsx";
import { PagedTable } from "./paged-table.tsx";
import { reasonWords, stateLook } from "./session-words.ts";
import type { Shop, ViewProps } from "./view.ts";

function SessionRow({ session, shop }: { session: LoggedSession; shop: Shop }): ReactElement {
  const { amountMinor, currency, reason } = session;
  const amount = amountMinor !== null && formatAmount(amountMinor, { ...shop, currency });
  const customers = session.selfService ? "Self-service" : "Enrolment";
  const enrolment = session.signInPhone ? "Sign-in phone" : customers;
  return (
    <tr>
      <th scope="row">
        <a href={`#audit/${session.id}`}>
          <When atMs={session.startedAtMs} shop={shop} />
        </a>
      </th>
      <td>
        <SessionAccount session={session} />
        <small>
          <bdi>{session.reference}</bdi>
        </small>
      </td>
      <td className="number">{session.kind === "enrol" ? enrolment : amount}</td>
      <td>
        <bdi>{session.cashier}</bdi>
        <small>
          Lane <bdi>{session.lane}</bdi>
        </small>
      </td>
      <td>
        <Chip look={stateLook(session.state)} />
        <small>{reason && reasonWords(reason)}</small>
      </td>
    </tr>
  );
}

export function SessionList({ filter, shop }: ViewProps): ReactElement {
  return (
    <PagedTable<LoggedSession>
      what="sessions"
      query={{ filter }}
      head={
        <>
          <th>Started</th>
          <th>Account</th>
          <th className="number">Amount</th>
          <th>Cashier</th>
          <th>Outcome</th>
        </>
      }
      row={(session) => <SessionRow key={session.id} session={session} shop={shop} />}
    />
  );
}
