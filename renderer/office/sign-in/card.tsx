import { type ReactElement, type ReactNode, useId } from "react";
import type { SignInOverview } from "../../../main/contract/sign-in-settings.ts";
import type { SectionProps } from "../section.ts";

export interface DialogProps {
  /** As it was when the dialog opened. */
  readonly overview: SignInOverview;
  readonly shop: SectionProps["shop"];
  onClose(): void;
}

export type Opened = (props: DialogProps) => ReactElement;

export interface CardProps extends Pick<SectionProps, "shop" | "mayChange"> {
  readonly overview: SignInOverview;
  open(Dialog: Opened): void;
}

interface TitledCardProps {
  title: string;
  /** What stands beside the title. */
  aside?: ReactNode;
  wide?: boolean;
  children: ReactNode;
}

export function Card({ title, aside, wide, children }: TitledCardProps): ReactElement {
  const id = useId();
  return (
    <section className={wide ? "card wide" : "card"} aria-labelledby={id}>
      <div className="heading">
        <h2 id={id}>{title}</h2>
        {aside}
      </div>
      {children}
    </section>
  );
}

export function Facts({ facts }: { facts: Readonly<Record<string, ReactNode>> }): ReactElement {
  return (
    <dl className="facts">
      {Object.entries(facts).map(([term, value]) => (
        <div key={term}>
          <dt>{term}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

interface ButtonProps {
  look?: "primary" | "danger" | "";
  /** For a screen reader, where the words alone would not say what is meant. */
  label?: string;
  children: string;
  onClick(): void;
}

export function Button({ look = "", label, children, onClick }: ButtonProps): ReactElement {
  return (
    <button type="button" className={`button ${look}`} aria-label={label} onClick={onClick}>
      {children}
    </button>
  );
}
