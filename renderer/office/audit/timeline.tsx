import type { ReactElement } from "react";
import type { SessionStory } from "../../../main/contract/audit.ts";
import { EventText } from "./event-text.tsx";
import type { Shop } from "./view.ts";

export function Timeline({ story, shop }: { story: SessionStory; shop: Shop }): ReactElement {
  const clock = new Intl.DateTimeFormat(shop.locale, {
    timeZone: shop.timeZone,
    timeStyle: "medium",
  });
  return (
    <section className="card">
      <h2>Timeline</h2>
      <table className="audit-table">
        <thead>
          <tr>
            <th>Time</th>
            <th>What happened</th>
            <th>By</th>
            <th className="number">Row</th>
          </tr>
        </thead>
        <tbody>
          {story.events.map((event) => (
            <tr key={event.seq}>
              <th scope="row">{clock.format(event.atMs)}</th>
              <td>
                <EventText event={event} shop={shop} />
              </td>
              <td>
                <bdi>{event.actor}</bdi>
              </td>
              <td className="number muted">{event.seq}</td>
            </tr>
          ))}
        </tbody>
      </table>
      <p className="muted">Session id: {story.session.id}</p>
    </section>
  );
}
