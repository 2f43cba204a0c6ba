import type { AuditFilter } from "../../../main/contract/audit-filter.ts";
import type { SectionProps } from "../section.ts";

export type Shop = SectionProps["shop"];

/** One way of looking at the part of the log that passes the filter. */
export interface ViewProps {
  readonly filter: AuditFilter;
  readonly shop: Shop;
}
