import type { ReactElement } from "react";
import type { SectionProps } from "../section.ts";

export function AuditSection(_props: SectionProps): ReactElement {
  return <h1>Audit log</h1>;
}
