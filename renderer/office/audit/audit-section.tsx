import { type ReactElement, useRef, useState } from "react";
import type { AuditFilter } from "../../../main/contract/audit-filter.ts";
import type { SectionProps } from "../section.ts";
import { Charts } from "./charts.tsx";
import { EventList } from "./event-list.tsx";
import { ExportPanel } from "./export-panel.tsx";
import { FilterForm } from "./filter-form.tsx";
import { goTo } from "./go-to.ts";
import { IntegrityPanel } from "./integrity-panel.tsx";
import { SessionList } from "./session-list.tsx";
import { SessionPage } from "./session-page.tsx";
import "./audit.css";

const VIEWS = { Sessions: SessionList, Events: EventList, Charts } as const;
type ViewName = keyof typeof VIEWS;

export function AuditSection({ shop, path: [sessionId] }: SectionProps): ReactElement {
  const [filter, setFilter] = useState<AuditFilter>({});
  const [shown, setShown] = useState<ViewName>("Sessions");
  const panels = useRef<HTMLDivElement>(null);
  const View = VIEWS[shown];
  function refilter(next: AuditFilter): void {
    // No session passes such a filter.
    if (next.about && next.about !== filter.about) setShown("Events");
    setFilter(next);
  }
  // The log stays mounted behind a session: going back finds its page, and an export runs on.
  return (
    <>
      {sessionId && <SessionPage key={sessionId} id={sessionId} shop={shop} />}
      <div className="audit" hidden={Boolean(sessionId)}>
        <div className="heading">
          <h1>Audit log</h1>
          <button type="button" className="button quiet" onClick={() => goTo(panels.current)}>
            Go to export
          </button>
          <fieldset className="switch" aria-label="View">
            {(Object.keys(VIEWS) as ViewName[]).map((name) => (
              <button
                key={name}
                type="button"
                aria-pressed={name === shown}
                onClick={() => setShown(name)}
              >
                {name}
              </button>
            ))}
          </fieldset>
        </div>
        <FilterForm filter={filter} timeZone={shop.timeZone} onChange={refilter} />
        <View filter={filter} shop={shop} />
        <div ref={panels} className="audit" tabIndex={-1}>
          <ExportPanel filter={filter} />
          <IntegrityPanel shop={shop} />
        </div>
      </div>
    </>
  );
}
