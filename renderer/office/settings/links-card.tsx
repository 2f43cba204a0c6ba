import { type ReactElement, useId } from "react";
import type { OperatedSettingsView } from "../../../main/contract/settings.ts";

/** Stands for the network and the certificate where no manager can change them. */
export function LinksCard({ phoneUrl, staffUrl }: OperatedSettingsView["links"]): ReactElement {
  const id = useId();
  return (
    <section className="card" aria-labelledby={id}>
      <div className="heading">
        <h2 id={id}>Network</h2>
      </div>
      <dl className="facts">
        <div>
          <dt>Phones open</dt>
          <dd>{phoneUrl}</dd>
        </div>
        <div>
          <dt>Other tills and PCs</dt>
          <dd>{staffUrl ?? "Not allowed"}</dd>
        </div>
      </dl>
      <p className="aside">
        Whoever runs the verifiers sets these addresses and their certificates. They cannot be
        changed here.
      </p>
    </section>
  );
}
