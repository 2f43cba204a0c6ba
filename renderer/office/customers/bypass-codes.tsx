import type { ReactElement } from "react";
import type { SectionProps } from "../section.ts";

export function BypassCodes(
  _props: Omit<SectionProps, "path"> & { accountId: string },
): ReactElement | null {
  return null;
}
