import type { ReactElement } from "react";
import type { Session } from "../../main/contract/session.ts";
import { Notice } from "../ui/notice.tsx";

/** Why the customer is asked to repeat a step, a photo or a video. */
export function CustomerHint({ session }: { session: Session }): ReactElement {
  const { hint } = session.selfService?.screening ?? session.liveness ?? session;
  const who = session.signInPhone ? "Your colleague" : "The customer";
  return <Notice tone="warn">{hint && `${who} reads: “${hint}”`}</Notice>;
}
