import type { ReactElement } from "react";
import { Icon } from "./icon.tsx";
import type { Look } from "./message.tsx";

export function Chip({ look: { title, tone, icon } }: { look: Look }): ReactElement {
  return (
    <span className={`chip ${tone}`}>
      <Icon name={icon} />
      {title}
    </span>
  );
}
