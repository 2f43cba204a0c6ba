import type { ReactElement } from "react";
import type { AuditFilter } from "../../../main/contract/audit-filter.ts";

function advice(what: string, filter: AuditFilter): string {
  if (filter.about && what !== "events") return "Press Events to see these, or clear the filter.";
  if (filter.account)
    return "Write the account in full, with the capitals that it has under Customers, or widen the filter.";
  if (Object.keys(filter).length > 0) return "Choose more days, or clear the filter.";
  return "Every purchase and enrolment at a till will appear here.";
}

export function NothingFound({
  what,
  filter,
}: {
  what: string;
  filter: AuditFilter;
}): ReactElement {
  return (
    <div className="nothing-found" role="status">
      <h2>No {what} found</h2>
      <p className="muted">{advice(what, filter)}</p>
    </div>
  );
}
