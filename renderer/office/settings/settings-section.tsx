import type { ReactElement } from "react";
import type { SectionProps } from "../section.ts";

export function SettingsSection(_props: SectionProps): ReactElement {
  return <h1>Settings</h1>;
}
