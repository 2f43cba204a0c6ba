import type { ReactElement } from "react";
import type { LoggedEvent } from "../../../main/contract/audit.ts";
import { Chip } from "../../ui/chip.tsx";
import { eventFacts } from "./event-facts.ts";
import { eventTitle } from "./event-titles.ts";
import type { Shop } from "./view.ts";

export function EventText({ event, shop }: { event: LoggedEvent; shop: Shop }): ReactElement {
  return (
    <>
      {event.type === "phishing-suspected" && (
        <p>
          <Chip look={{ title: "Suspected phishing", tone: "bad", icon: "alert" }} />
        </p>
      )}
      {eventTitle(event)}
      {eventFacts(event, shop).map(({ field, label, text }) => (
        <small key={field}>
          {label}: <bdi>{text}</bdi>
        </small>
      ))}
    </>
  );
}
