import type { ReactElement } from "react";

interface PagerProps {
  /** From 0. */
  page: number;
  pages: number;
  onPage(page: number): void;
}

export function Pager({ page, pages, onPage }: PagerProps): ReactElement | null {
  if (pages <= 1 && page === 0) return null;
  const turn = (text: string, to: number): ReactElement => (
    <button
      type="button"
      className="button"
      disabled={to < 0 || (to > page && to >= pages)}
      onClick={() => onPage(to)}
    >
      {text}
    </button>
  );
  return (
    <div className="heading">
      {turn("Previous", page - 1)}
      <span className="muted">
        Page {page + 1} of {Math.max(pages, page + 1)}
      </span>
      {turn("Next", page + 1)}
    </div>
  );
}
