import type { ReactElement } from "react";

export function AccountName({ name }: { name: string | null }): ReactElement {
  return name === null ? <i className="muted">Erased customer</i> : <bdi>{name}</bdi>;
}
