import { type ReactElement, useEffect, useRef } from "react";
import type { Shop } from "../../main/contract/terminal.ts";
import { ChargeForm } from "./charge-form.tsx";
import { forgetCustomer, TASKS, type Task, useCustomer } from "./customer/customer-store.ts";
import { EnrolForm } from "./enrol-form.tsx";
import { useShortcuts } from "./shortcuts.tsx";
import { UnlockForm } from "./unlock-form.tsx";

export function StartPanel({ shop, hidden }: { shop: Shop; hidden: boolean }): ReactElement {
  const task = useCustomer((store) => store.task);
  const panel = useRef<HTMLElement>(null);
  // A session or a sign-out takes this panel's place, and ends this customer's turn.
  useEffect(() => forgetCustomer, []);
  useEffect(() => {
    if (!hidden) panel.current?.querySelector("input")?.focus();
  }, [hidden]);

  function choose(chosen: Task): void {
    useCustomer.setState({ task: chosen });
    panel.current?.querySelector("input")?.focus();
  }
  useShortcuts(Object.fromEntries(TASKS.map(({ key, name }) => [key, () => choose(name)])));
  return (
    <section ref={panel} className="card" aria-label="New session">
      <div className="switch">
        {TASKS.map(({ name, key }) => (
          <button
            key={name}
            type="button"
            aria-pressed={name === task}
            aria-keyshortcuts={key}
            onClick={() => choose(name)}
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
