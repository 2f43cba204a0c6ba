import type { ReactElement } from "react";
import { Icon } from "../../ui/icon.tsx";
import type { Look } from "../../ui/message.tsx";

export function Chip({ look: { title, tone, icon } }: { look: Look }): ReactElement {
  return (
    <span className={`chip ${tone}`}>
      <Icon name={icon} />
      {title}
    </span>
  );
}

export function AccountName({ name }: { name: string | null }): ReactElement {
  return name === null ? <i className="muted">Erased customer</i> : <bdi>{name}</bdi>;
}
