import { join } from "node:path";
import type { FastifyInstance } from "fastify";
import { DeviceProfile, MAX_PROFILE_BYTES } from "../contract/device-profile.ts";
import { HINTS } from "../contract/hints.ts";
import { cancel, claim, confirm } from "../sessions/answers.ts";
import { submitPhoto } from "../sessions/photos.ts";
import { receiveProfile } from "../sessions/profile.ts";
import { hashToken, newToken } from "../store/hashing.ts";
import { HttpError, parse, unwrap } from "./errors.ts";
import { livenessRoutes } from "./liveness-routes.ts";
import { pollSession } from "./long-poll.ts";
import { sendPage } from "./pages.ts";
import {
  type ByToken,
  bindBrowser,
  browserIdOf,
  phoneAccess,
  userAgentOf,
} from "./phone-access.ts";
import { readJson } from "./phone-body.ts";
import { screeningRoutes } from "./screening-routes.ts";
import type { Terminal } from "./terminal.ts";
import { declaredBytes, receiveUpload } from "./upload.ts";

export function phoneRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { registry } = terminal;
  const access = phoneAccess(app, terminal);
  const { findLink, requireSession, requireOwner, view } = access;

  screeningRoutes(app, terminal, access);
  livenessRoutes(app, terminal, access);

  app.get<ByToken>("/s/:token", async (request, reply) => {
    // A customer with a dead link still gets the page, which says what to do.
    if (!(await findLink(request))) {
      await app.door.turnAway(request, "unknown-session");
      reply.code(404);
    }
    return sendPage(reply, join(terminal.pagesDir, "phone", "index.html"));
  });

  app.post<ByToken>("/s/:token/claim", async (request, reply) => {
    const id = await requireSession(request);
    const browserId = browserIdOf(request) ?? newToken();
    const session = unwrap(await claim(registry, id, hashToken(browserId)));
    // On every claim, so that a regular customer's cookie never runs out.
    bindBrowser(reply, browserId);
    return view(session);
  });

  app.get<ByToken>("/s/:token/status", async (request, reply) =>
    view(await pollSession(terminal, reply, await requireOwner(request), "phone")),
  );

  app.post<ByToken>("/s/:token/profile", async (request) => {
    const id = await requireOwner(request);
    return readJson(terminal, request, id, MAX_PROFILE_BYTES, async (body) =>
      view(unwrap(await receiveProfile(registry, id, parse(DeviceProfile, body)))),
    );
  });

  app.post<ByToken>("/s/:token/confirm", async (request) =>
    view(unwrap(await confirm(registry, await requireOwner(request)))),
  );

  app.post<ByToken>("/s/:token/decline", async (request) =>
    view(unwrap(await cancel(registry, await requireOwner(request), "declined", "phone"))),
  );

  app.post<ByToken>("/s/:token/photos", async (request, reply) => {
    const id = await requireOwner(request);
    let receivedAtMs = 0;
    const result = await submitPhoto(registry, id, {
      userAgent: userAgentOf(request),
      declaredBytes: declaredBytes(request.raw),
      receive: (into) =>
        receiveUpload(request.raw, into, terminal.limits.uploadStepMs).finally(() => {
          receivedAtMs = performance.now();
        }),
    });
    if (!result.ok) {
      const session = await registry.find(id);
      const fields = session ? await view(session) : {};
      throw new HttpError(result.refusal, { fields, retryAfterMs: result.retryAfterMs });
    }
    const { session, uploadProblem: code } = result.value;
    if (code === null) terminal.metrics.observeVerdict(performance.now() - receivedAtMs);
    if (code !== "too-many-bytes" && code !== "too-many-pixels") return view(session);
    reply.code(413);
    return {
      ...(await view(session)),
      code,
      message: HINTS[code],
      hintCode: code,
      hint: HINTS[code],
    };
  });
}
