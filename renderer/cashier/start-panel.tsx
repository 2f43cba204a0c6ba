import { type ReactElement, useState } from "react";
import type { Shop } from "../../main/contract/terminal.ts";
import { ChargeForm } from "./charge-form.tsx";
import { EnrolForm } from "./enrol-form.tsx";

export function StartPanel({ shop }: { shop: Shop }): ReactElement {
  const [enrolling, setEnrolling] = useState(false);
  return (
    <section className="card" aria-label="New session">
      <div className="switch">
        <button type="button" aria-pressed={!enrolling} onClick={() => setEnrolling(false)}>
          Purchase
        </button>
        <button type="button" aria-pressed={enrolling} onClick={() => setEnrolling(true)}>
          Enrol a phone
        </button>
      </div>
      {enrolling ? <EnrolForm /> : <ChargeForm shop={shop} />}
    </section>
  );
}
