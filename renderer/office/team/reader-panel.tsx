import type { ReactElement } from "react";
import type { SectionProps } from "../section.ts";

export function ReaderPanel(_props: Pick<SectionProps, "mayChange">): ReactElement | null {
  return null;
}
