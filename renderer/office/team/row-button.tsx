import type { ReactElement } from "react";

interface RowButtonProps {
  children: string;
  /** Tells a screen reader which row the button is in. */
  subject: string;
  onClick(): void;
}

export function RowButton({ children, subject, onClick }: RowButtonProps): ReactElement {
  return (
    <button
      type="button"
      className="button quiet"
      aria-label={`${children}: ${subject}`}
      onClick={onClick}
    >
      {children}
    </button>
  );
}
