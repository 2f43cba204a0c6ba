import { type ReactElement, useState } from "react";
import { describeFinding } from "../../../main/contract/audit-findings.ts";
import type { IntegrityState } from "../../../main/contract/audit-proof.ts";
import type { Failure, Reply } from "../../net/request.ts";
import { Notice } from "../../ui/notice.tsx";
import { useAction } from "../../ui/use-action.ts";
import { callOffice, useSignIn } from "../office-store.ts";
import type { SectionProps } from "../section.ts";
import { When } from "../when.tsx";
import { AcknowledgeDialog } from "./acknowledge-dialog.tsx";
import { JobProgress } from "./job-progress.tsx";
import { usePolling } from "./use-polling.ts";

type ShopProps = Pick<SectionProps, "shop">;

const POLL_MS = { checking: 500, idle: 30_000 } as const;

const CHIPS = {
  unchecked: ["neutral", "Not checked yet"],
  intact: ["good", "Intact"],
  acknowledged: ["warn", "Intact, apart from known damage"],
  unavailable: ["warn", "Not signed yet"],
  broken: ["bad", "Damaged"],
} as const;

function Facts({
  atMs,
  report,
  shop,
}: NonNullable<IntegrityState["last"]> & ShopProps): ReactElement {
  const { rows, unsignedRows, signedSinceMs, removedToSeq, acknowledged } = report;
  const count = (number: number): string => number.toLocaleString(shop.locale);
  const facts = Object.entries({
    "Last checked": <When atMs={atMs} shop={shop} />,
    "Rows checked": count(rows),
    "Of them not yet signed": unsignedRows > 0 && count(unsignedRows),
    "Signed since": signedSinceMs !== null && <When atMs={signedSinceMs} shop={shop} />,
    "Old rows removed as set in Settings": removedToSeq > 0 && count(removedToSeq),
  });
  return (
    <>
      <dl className="facts">
        {facts
          .filter(([, value]) => value)
          .map(([name, value]) => (
            <div key={name}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </div>
          ))}
      </dl>
      {acknowledged.map(({ acknowledged: by, ...known }) => (
        <p key={`${known.foundAtMs} ${known.kind} ${known.seq}`}>
          {describeFinding(known)} Acknowledged on <When atMs={by?.atMs ?? 0} shop={shop} />:{" "}
          <q>
            <bdi>{by?.reason}</bdi>
          </q>
        </p>
      ))}
    </>
  );
}

export function IntegrityPanel({ shop }: ShopProps): ReactElement {
  const [state, setState] = useState<IntegrityState | null>(null);
  const [failure, setFailure] = useState<Failure | null>(null);
  const [seen, setSeen] = useState<IntegrityState | null>(null);
  const { error, run } = useAction();
  const mayChange = useSignIn(
    ({ state: signIn }) => signIn?.status === "signed-in" && signIn.staff.role === "manager",
  );
  const intervalMs = POLL_MS[state?.checking ? "checking" : "idle"];
  usePolling("/audit/integrity", intervalMs, setState, setFailure);
  async function check(): Promise<Reply<IntegrityState>> {
    const reply = await callOffice<IntegrityState>("POST", "/audit/integrity/check");
    if (reply.ok) setState(reply.value);
    return reply;
  }
  const findings = state?.findings ?? [];
  const broken = findings.length > 0;
  const [tone, verdict] = CHIPS[broken ? "broken" : (state?.last?.report.status ?? "unchecked")];
  return (
    <section className="card" aria-labelledby="integrity-title">
      <div className="heading">
        <h2 id="integrity-title">Is the log intact?</h2>
        <span className={`chip ${tone}`} role="status">
          {verdict}
        </span>
      </div>
      {broken ? (
        <>
          <Notice>{findings.map(describeFinding).join(" ")}</Notice>
          <p>
            The tills keep working, and no old rows are removed for now. Keep your backups, and find
            out who can reach the terminal's files. Once the cause is known, a manager can
            acknowledge the damage.
          </p>
        </>
      ) : (
        <p>The check finds any row that was changed, removed or moved. The tills keep working.</p>
      )}
      {state?.last && <Facts {...state.last} shop={shop} />}
      {state?.checking && <JobProgress verb="Checking" {...state.checking} />}
      <Notice>{error ?? failure?.message ?? state?.problem}</Notice>
      <div className="actions">
        <button type="button" className="button" onClick={() => run(check)}>
          Check the log
        </button>
        {broken && mayChange && !state?.checking && (
          <button type="button" className="button danger" onClick={() => setSeen(state)}>
            Acknowledge the damage
          </button>
        )}
        <a className="button quiet" href="/api/v1/office/audit/key" download>
          Save the public key
        </a>
      </div>
      {seen && <AcknowledgeDialog seen={seen} onState={setState} onClose={() => setSeen(null)} />}
    </section>
  );
}
