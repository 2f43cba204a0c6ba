import { type ReactElement, type ReactNode, useId } from "react";
import type { Customer } from "../../../main/contract/customers.ts";
import type { SectionProps } from "../section.ts";

/** What each part of a customer's page gets. */
export interface PanelProps extends Omit<SectionProps, "path"> {
  readonly customer: Customer;
  reload(): void;
}

interface FrameProps {
  title: string;
  actions?: ReactNode;
  children: ReactNode;
}

export function Panel({ title, actions, children }: FrameProps): ReactElement {
  const id = useId();
  return (
    <section className="card" aria-labelledby={id}>
      <div className="heading">
        <h2 id={id}>{title}</h2>
        {actions && <div className="actions">{actions}</div>}
      </div>
      {children}
    </section>
  );
}
