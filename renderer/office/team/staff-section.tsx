import type { ReactElement } from "react";
import type { SectionProps } from "../section.ts";

export function StaffSection(_props: SectionProps): ReactElement {
  return <h1>Staff</h1>;
}
