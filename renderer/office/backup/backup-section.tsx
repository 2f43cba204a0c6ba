import type { ReactElement } from "react";
import type { SectionProps } from "../section.ts";

export function BackupSection(_props: SectionProps): ReactElement {
  return <h1>Backups</h1>;
}
