import type { ReactElement } from "react";
import type { SectionProps } from "../section.ts";

export function HealthSection(_props: SectionProps): ReactElement {
  return <h1>Health</h1>;
}
