import type { ReactElement } from "react";
import type { SectionProps } from "./section.ts";

interface WhenProps {
  atMs: number;
  shop: SectionProps["shop"];
  /** "medium" has the seconds. */
  time?: "none" | "short" | "medium";
}

/** A moment as the shop's own clock showed it. */
export function When({
  atMs,
  shop: { locale, timeZone },
  time = "short",
}: WhenProps): ReactElement {
  const moment = new Date(atMs);
  const timeStyle = time === "none" ? undefined : time;
  return (
    <time dateTime={moment.toISOString()}>
      {moment.toLocaleString(locale, { timeZone, dateStyle: "medium", timeStyle })}
    </time>
  );
}
