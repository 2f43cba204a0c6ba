import type { ReactElement, ReactNode } from "react";
import { Icon, type IconName } from "./icon.tsx";
import type { Tone } from "./message.tsx";

interface NoticeProps {
  tone?: Tone;
  icon?: IconName;
  children: ReactNode;
}

/** Spoken as soon as it appears. Shows nothing while it has nothing to say. */
export function Notice({
  tone = "bad",
  icon = "alert",
  children,
}: NoticeProps): ReactElement | null {
  if (!children) return null;
  return (
    <p className={`notice ${tone}`} role="alert">
      <Icon name={icon} />
      <span>{children}</span>
    </p>
  );
}
