import type { ReactElement, ReactNode } from "react";
import { Icon, type IconName } from "./icon.tsx";
import { Title } from "./title.tsx";

export type Tone = "good" | "bad" | "warn" | "neutral";

export interface Look {
  readonly title: string;
  readonly tone: Tone;
  readonly icon: IconName;
}

/** A word, a colour and an icon together, then whatever explains them. */
export function Message({
  title,
  tone,
  icon,
  children,
}: Look & { children?: ReactNode }): ReactElement {
  return (
    <div className={`message ${tone}`}>
      <div className="badge">
        <Icon name={icon} />
      </div>
      <Title>{title}</Title>
      {children}
    </div>
  );
}
