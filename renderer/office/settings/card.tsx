import { type ReactElement, type ReactNode, useId, useState } from "react";
import type { ShopSettings } from "../../../main/contract/settings.ts";
import type { SectionProps } from "../section.ts";

export interface CardProps<View = ShopSettings> extends Pick<SectionProps, "shop" | "mayChange"> {
  readonly view: View;
  reload(): void;
}

export interface FormProps<View = ShopSettings> extends Pick<CardProps<View>, "view" | "reload"> {
  onClose(): void;
}

interface SettingsCardProps<View> extends Pick<CardProps<View>, "view" | "mayChange" | "reload"> {
  title: string;
  facts: readonly (readonly [term: string, value: ReactNode])[];
  Form(props: FormProps<View>): ReactElement;
  /** What the button that opens the form says. */
  verb?: string;
  wide?: boolean;
  children?: ReactNode;
}

/** A group of settings as they stand, and for a manager the way to change them. */
export function SettingsCard<View>(props: SettingsCardProps<View>): ReactElement {
  const { title, facts, Form, view, mayChange, reload, verb = "Change", wide, children } = props;
  const id = useId();
  // The form keeps the values that it began with, so that it can tell what was changed in it.
  const [opened, setOpened] = useState<View | null>(null);
  return (
    <section className={wide ? "card wide" : "card"} aria-labelledby={id}>
      <div className="heading">
        <h2 id={id}>{title}</h2>
        {mayChange && (
          <button
            type="button"
            className="button"
            aria-label={`${verb} ${title.toLowerCase()}`}
            onClick={() => setOpened(view)}
          >
            {verb}
          </button>
        )}
      </div>
      <dl className="facts">
        {facts.map(([term, value]) => (
          <div key={term}>
            <dt>{term}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      {children}
      {opened && <Form view={opened} reload={reload} onClose={() => setOpened(null)} />}
    </section>
  );
}
