import type { ReactElement } from "react";
import type { AuditFilter } from "../../../main/contract/audit-filter.ts";

export function ExportPanel(_props: { filter: AuditFilter }): ReactElement | null {
  return null;
}
