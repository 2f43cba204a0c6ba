import { type ReactElement, useEffect } from "react";
import type { Health } from "../../../main/contract/health.ts";
import { Icon } from "../../ui/icon.tsx";
import { useLoad } from "../use-load.ts";
import "./settings.css";

const RECHECK_MS = 60_000;
const orders = new EventTarget();

/** After a change that may have raised a warning, or ended one. */
export function recheckWarnings(): void {
  orders.dispatchEvent(new Event("recheck"));
}

export function Warnings(): ReactElement | null {
  const { value, reload } = useLoad<Health>("/warnings");
  useEffect(() => {
    const timer = setInterval(reload, RECHECK_MS);
    orders.addEventListener("recheck", reload);
    return () => {
      clearInterval(timer);
      orders.removeEventListener("recheck", reload);
    };
  }, [reload]);
  if (!value?.checks.length) return null;
  return (
    <section className="warnings" aria-label="Warnings">
      {value.checks.map(({ outcome, summary, remedy }) => (
        <p key={summary} className={`notice ${outcome === "fail" ? "bad" : "warn"}`}>
          <Icon name="alert" />
          <span>
            {summary} <span className="remedy">{remedy}</span>
          </span>
        </p>
      ))}
    </section>
  );
}
