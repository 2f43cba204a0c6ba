import type { FastifyInstance } from "fastify";
import { BypassEntry, ManagerApproval, Override } from "../contract/override.ts";
import type { Session } from "../contract/session.ts";
import { approveAsManager } from "../sessions/answers.ts";
import { enterBypassCode } from "../sessions/bypass.ts";
import type { SessionRecord } from "../sessions/record.ts";
import type { Result } from "../sessions/refusal.ts";
import { staffView } from "../sessions/views.ts";
import type { Actor } from "../store/events.ts";
import { requireStaff } from "./access.ts";
import { HttpError, parse, unwrap } from "./errors.ts";
import { requireManager } from "./passwords.ts";
import type { BySessionId } from "./session-routes.ts";
import { requireNameless } from "./stated-reason.ts";
import type { Terminal } from "./terminal.ts";

/** The approvals for which a manager answers, in place of the camera. */
export function overrideRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { registry, now } = terminal;

  function view(result: Result<SessionRecord>): Session {
    const session = unwrap(result);
    return staffView(session, terminal.phoneUrl(session.id), now());
  }

  /** Resolves to the manager's id. */
  async function managerFor(
    sessionId: string,
    { reason, ...credentials }: ManagerApproval,
    actor: Actor,
  ): Promise<string> {
    const session = await registry.find(sessionId);
    if (!session) throw new HttpError("unknown-session");
    requireNameless(reason, session.account);
    const { accountId, lane } = session;
    return (await requireManager(terminal, credentials, { actor, sessionId, accountId, lane })).id;
  }

  app.post<BySessionId>("/api/v1/sessions/:id/manager-approval", async (request) => {
    const actor = await requireStaff(terminal, request);
    const { id } = request.params;
    const body = parse(ManagerApproval, request.body);
    const managerId = await managerFor(id, body, actor);
    const input = { type: "manager-approved", note: body.reason ?? null, askedBy: actor } as const;
    return view(await approveAsManager(registry, id, input, managerId));
  });

  app.post<BySessionId>("/api/v1/sessions/:id/override", async (request) => {
    const actor = await requireStaff(terminal, request);
    const { id } = request.params;
    const body = parse(Override, request.body);
    const managerId = await managerFor(id, body, actor);
    const input = { type: "manager-override", note: body.reason, askedBy: actor } as const;
    return view(await approveAsManager(registry, id, input, managerId));
  });

  app.post<BySessionId>("/api/v1/sessions/:id/bypass", async (request) => {
    const actor = await requireStaff(terminal, request);
    const { code } = parse(BypassEntry, request.body);
    return view(await enterBypassCode(registry, request.params.id, code, actor));
  });
}
