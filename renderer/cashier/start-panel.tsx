import { type ReactElement, useState } from "react";
import type { Shop } from "../../main/contract/terminal.ts";
import { ChargeForm } from "./charge-form.tsx";
import { EnrolForm } from "./enrol-form.tsx";
import { UnlockForm } from "./unlock-form.tsx";

const TASKS = ["Purchase", "Enrol a phone", "Unlock a PIN"] as const;

export function StartPanel({ shop }: { shop: Shop }): ReactElement {
  const [task, setTask] = useState<(typeof TASKS)[number]>("Purchase");
  return (
    <section className="card" aria-label="New session">
      <div className="switch">
        {TASKS.map((name) => (
          <button
            key={name}
            type="button"
            aria-pressed={name === task}
            onClick={() => setTask(name)}
          >
            {name}
          </button>
        ))}
      </div>
      {task === "Purchase" && <ChargeForm shop={shop} />}
      {task === "Enrol a phone" && <EnrolForm />}
      {task === "Unlock a PIN" && <UnlockForm />}
    </section>
  );
}
