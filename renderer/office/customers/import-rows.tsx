import { type ReactElement, useState } from "react";
import type {
  PreviewPage,
  PreviewRow,
  RowCounts,
  RowOutcome,
} from "../../../main/contract/customer-import.ts";
import { Notice } from "../../ui/notice.tsx";
import { useLoad } from "../use-load.ts";
import { cardName } from "./cards-panel.tsx";
import { Pager } from "./pager.tsx";

const OUTCOMES: Readonly<Record<RowOutcome, readonly [word: string, tone: string]>> = {
  new: ["New", "good"],
  update: ["Update", "warn"],
  unchanged: ["Unchanged", "neutral"],
  error: ["Error", "bad"],
};

function Row({ row }: { row: PreviewRow }): ReactElement {
  const [word, tone] = OUTCOMES[row.outcome];
  const { fullName, email, telephone } = row;
  const details = { fullName, email, telephone, cards: row.cards.map(cardName).join(", ") };
  const changed = new Set<string>(row.changes);
  return (
    <tr>
      <th scope="row">
        {row.row}
        {row.line !== null && row.line !== row.row && <small> (line {row.line})</small>}
      </th>
      <td>
        <span className={`chip ${tone}`}>{word}</span>
      </td>
      <td>
        <bdi>{row.account}</bdi>
      </td>
      <td>
        <div className="customer-values">
          {row.error}
          {Object.entries(details).map(
            ([field, text]) =>
              text && <bdi key={field}>{changed.has(field) ? <mark>{text}</mark> : text}</bdi>,
          )}
        </div>
      </td>
    </tr>
  );
}

interface RowsProps {
  path: string;
  counts: RowCounts;
  locale: string;
}

export function ImportRows({ path, counts, locale }: RowsProps): ReactElement {
  const [{ outcome, page }, show] = useState({ outcome: "", page: 0 });
  const query = `page=${page}${outcome && `&outcome=${outcome}`}`;
  const { value, error } = useLoad<PreviewPage>(`${path}/rows?${query}`);
  const total = Object.values(counts).reduce((sum, count) => sum + count);
  const filters = [
    ["", "All", total] as const,
    ...Object.entries(OUTCOMES).map(
      ([id, [word]]) => [id, word, counts[id as RowOutcome]] as const,
    ),
  ];
  return (
    <div className="customer-table">
      <div className="switch">
        {filters.map(([id, word, count]) => (
          <button
            key={id}
            type="button"
            aria-pressed={id === outcome}
            onClick={() => show({ outcome: id, page: 0 })}
          >
            {word}: {count.toLocaleString(locale)}
          </button>
        ))}
      </div>
      <Notice>{error}</Notice>
      {value?.rows.length === 0 && <p className="muted">No rows of this kind.</p>}
      {value && value.rows.length > 0 && (
        <table>
          <thead>
            <tr>
              {["Row", "Result", "Account", "Details"].map((title) => (
                <th key={title} scope="col">
                  {title}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {value.rows.map((row) => (
              <Row key={row.row} row={row} />
            ))}
          </tbody>
        </table>
      )}
      <Pager page={page} pages={value?.pages ?? 0} onPage={(to) => show({ outcome, page: to })} />
    </div>
  );
}
