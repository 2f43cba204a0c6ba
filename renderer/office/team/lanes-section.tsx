import type { ReactElement } from "react";
import type { SectionProps } from "../section.ts";

export function LanesSection(_props: SectionProps): ReactElement {
  return <h1>Lanes and tills</h1>;
}
