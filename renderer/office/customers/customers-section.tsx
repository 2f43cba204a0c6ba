import type { ReactElement } from "react";
import type { SectionProps } from "../section.ts";

export function CustomersSection(_props: SectionProps): ReactElement {
  return <h1>Customers</h1>;
}
