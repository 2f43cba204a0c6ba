import type { FastifyInstance } from "fastify";
import { MAX_ANSWER_BYTES, ScreeningAnswer } from "../contract/screening.ts";
import type { PhoneSession, ScreeningTask } from "../contract/session.ts";
import { answerTask, openTask } from "../sessions/screening/walk.ts";
import { parse, unwrap } from "./errors.ts";
import { proxyTest } from "./forwarding.ts";
import { type ByToken, type PhoneAccess, userAgentOf } from "./phone-access.ts";
import { readJson } from "./phone-body.ts";
import type { Terminal } from "./terminal.ts";

export function screeningRoutes(
  app: FastifyInstance,
  terminal: Terminal,
  { requireOwner, view }: PhoneAccess,
): void {
  const { registry } = terminal;
  const isProxy = proxyTest(terminal.proxy);

  app.post<ByToken>("/s/:token/screening/task", async (request): Promise<ScreeningTask> => {
    const id = await requireOwner(request);
    const caller = {
      // Neither a proxy's address nor its network says where a phone is.
      address: isProxy(request.ip) ? "" : request.ip,
      localAddress: terminal.proxy ? "" : (request.socket.localAddress ?? ""),
      origin: new URL(terminal.phoneUrl(id)).origin,
      selfSigned: terminal.selfSigned(),
      userAgent: userAgentOf(request),
    };
    const { session, task } = unwrap(await openTask(registry, id, caller));
    return { session: await view(session), task };
  });

  app.post<ByToken>("/s/:token/screening/answer", async (request): Promise<PhoneSession> => {
    const id = await requireOwner(request);
    return readJson(terminal, request, id, MAX_ANSWER_BYTES, async (body) =>
      view(unwrap(await answerTask(registry, id, parse(ScreeningAnswer, body), "phone"))),
    );
  });
}
