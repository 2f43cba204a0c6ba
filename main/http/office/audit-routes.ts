import type { FastifyInstance } from "fastify";
import { readChoices } from "../../audit/browse/choices.ts";
import { findSessionStory, listEvents } from "../../audit/browse/event-list.ts";
import { scopeOf } from "../../audit/browse/scope.ts";
import { listSessions } from "../../audit/browse/session-list.ts";
import { summarise } from "../../audit/browse/summary.ts";
import { AuditQuery, EventsQuery, SessionsQuery } from "../../contract/audit.ts";
import { readShop } from "../../store/shop.ts";
import { requireOffice } from "../access.ts";
import { HttpError, parse } from "../errors.ts";
import type { Terminal } from "../terminal.ts";

const AUDIT = "/api/v1/office/audit";

/** Searches are posted, since a filter can name a customer and addresses end up in histories. */
export function auditRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { db } = terminal.store;

  app.get(`${AUDIT}/choices`, async (request) => {
    await requireOffice(terminal, request, "read");
    return readChoices(db);
  });

  app.post(`${AUDIT}/sessions`, async (request) => {
    await requireOffice(terminal, request, "read");
    const { filter, before } = parse(SessionsQuery, request.body ?? {});
    const { timeZone } = await readShop(db);
    return listSessions(db, await scopeOf(db, filter, timeZone), before);
  });

  app.get<{ Params: { id: string } }>(`${AUDIT}/sessions/:id`, async (request) => {
    await requireOffice(terminal, request, "read");
    const story = await findSessionStory(db, request.params.id);
    if (story) return story;
    const message = "The log has no such session. It may be older than the shop keeps its records.";
    throw new HttpError("unknown-session", { message });
  });

  app.post(`${AUDIT}/events`, async (request) => {
    await requireOffice(terminal, request, "read");
    const { filter, before, routine } = parse(EventsQuery, request.body ?? {});
    const { timeZone } = await readShop(db);
    const scope = await scopeOf(db, filter, timeZone);
    return listEvents(db, { ...scope, notableOnly: !routine }, before);
  });

  app.post(`${AUDIT}/summary`, async (request) => {
    await requireOffice(terminal, request, "read");
    const { filter } = parse(AuditQuery, request.body ?? {});
    const { timeZone } = await readShop(db);
    return summarise(db, await scopeOf(db, filter, timeZone), timeZone);
  });
}
