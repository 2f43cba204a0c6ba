import type { ReactElement } from "react";
import { Notice } from "../ui/notice.tsx";
import { useKiosk } from "./kiosk-store.ts";

/** For a till that stands in for its kiosk, and can no longer show a session to the customer. */
export function RevokedNotice(): ReactElement | null {
  if (!useKiosk((store) => store.link === "revoked")) return null;
  return (
    <Notice tone="warn">
      This screen was revoked, so it cannot show the customer's code. A manager pairs it again in
      the office, under Lanes and tills, on this computer.
    </Notice>
  );
}
