import type { ReactElement } from "react";
import type { SectionProps } from "../section.ts";

export function IntegrityPanel(_props: Pick<SectionProps, "shop">): ReactElement | null {
  return null;
}
