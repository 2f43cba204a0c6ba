import type { ReactElement } from "react";
import type { Progress } from "../../../main/contract/audit-proof.ts";
import { Meter } from "../../ui/meter.tsx";

export function JobProgress({ verb, done, total }: Progress & { verb: string }): ReactElement {
  const fraction = total > 0 ? done / total : 0;
  const percent = Math.floor(100 * fraction);
  return (
    <div className="form" role="progressbar" aria-label={verb} aria-valuenow={percent}>
      <p>
        {verb}: {percent}%
      </p>
      <Meter fraction={fraction} />
    </div>
  );
}
