import { type ReactElement, type ReactNode, useRef, useState } from "react";
import type { AuditPage } from "../../../main/contract/audit.ts";
import type { AuditFilter } from "../../../main/contract/audit-filter.ts";
import { Notice } from "../../ui/notice.tsx";
import { useLoad } from "../use-load.ts";
import { goTo } from "./go-to.ts";
import { NothingFound } from "./nothing-found.tsx";

interface PagedTableProps<Item> {
  what: "sessions" | "events";
  query: { readonly filter: AuditFilter };
  /** Shown above the table. */
  controls?: ReactNode;
  head: ReactNode;
  row(item: Item): ReactElement;
}

/** Newest first, a page at a time. A new query starts at the first page again. */
export function PagedTable<Item>(props: PagedTableProps<Item>): ReactElement {
  const { what, query, controls, head, row } = props;
  const asked = JSON.stringify(query);
  const [place, setPlace] = useState({ asked, trail: [] as readonly number[] });
  if (place.asked !== asked) setPlace({ asked, trail: [] });
  const { trail } = place;
  const body = { ...query, before: trail.at(-1) };
  const { value, error, loading, reload } = useLoad<AuditPage<Item>>(`/audit/${what}`, body);
  const card = useRef<HTMLElement>(null);

  function turnTo(pages: readonly number[]): void {
    if (loading) return;
    setPlace({ asked, trail: pages });
    goTo(card.current);
  }

  return (
    <section
      ref={card}
      className="card"
      tabIndex={-1}
      aria-label={`List of ${what}`}
      aria-busy={loading}
    >
      {controls}
      <Notice>{error}</Notice>
      {!value && loading && <p className="muted">Loading…</p>}
      {value?.items.length === 0 && <NothingFound what={what} filter={query.filter} />}
      {value && value.items.length > 0 && (
        <table className="audit-table">
          <thead>
            <tr>{head}</tr>
          </thead>
          <tbody>{value.items.map(row)}</tbody>
        </table>
      )}
      <div className="actions pager">
        <button type="button" className="button quiet" onClick={reload}>
          Refresh
        </button>
        <span className="muted" role="status">
          Page {trail.length + 1}
        </span>
        <button
          type="button"
          className="button"
          disabled={trail.length === 0}
          onClick={() => turnTo(trail.slice(0, -1))}
        >
          Newer
        </button>
        <button
          type="button"
          className="button"
          disabled={!value?.next}
          onClick={() => value?.next && turnTo([...trail, value.next])}
        >
          Older
        </button>
      </div>
    </section>
  );
}
