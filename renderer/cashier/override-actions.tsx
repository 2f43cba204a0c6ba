import type { ReactElement } from "react";
import type { Session } from "../../main/contract/session.ts";

export function OverrideActions(_props: { session: Session }): ReactElement | null {
  return null;
}
