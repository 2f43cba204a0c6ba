import type { ReactElement } from "react";

/** A picture of a fraction that the text beside it states. */
export function Meter({ fraction }: { fraction: number }): ReactElement {
  return (
    <div className="meter" aria-hidden="true">
      <div style={{ width: `${100 * Math.min(1, Math.max(0, fraction))}%` }} />
    </div>
  );
}
