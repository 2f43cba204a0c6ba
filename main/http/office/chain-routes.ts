import type { FastifyInstance } from "fastify";
import { publicKeyPem } from "../../audit/chain/signed-line.ts";
import { ExportRequest } from "../../contract/audit-export.ts";
import { Acknowledgement } from "../../contract/audit-proof.ts";
import { requireOffice } from "../access.ts";
import { errorsOf, parse } from "../errors.ts";
import type { Terminal } from "../terminal.ts";
import { type Downloads, MemoryDownloads } from "./export-downloads.ts";
import { IntegrityChecks } from "./integrity-checks.ts";
import { SharedDownloads } from "./shared-downloads.ts";

const AUDIT = "/api/v1/office/audit";

const checkError = errorsOf({
  "check-running": [409, "The log is being checked. Wait for the result."],
});

interface OneExport {
  Params: { exportId: string };
}

export function chainRoutes(app: FastifyInstance, terminal: Terminal): void {
  const checks = new IntegrityChecks(terminal);
  const { cluster } = terminal.store;
  const downloads: Downloads = cluster
    ? new SharedDownloads(terminal, cluster)
    : new MemoryDownloads(terminal);
  // Both read the database, which closes next.
  app.addHook("onClose", async () => {
    await Promise.all([checks.finished(), downloads.finished()]);
  });

  app.get(`${AUDIT}/integrity`, async (request) => {
    await requireOffice(terminal, request, "read");
    return checks.state();
  });

  app.post(`${AUDIT}/integrity/check`, async (request) => {
    await requireOffice(terminal, request, "read");
    return checks.check();
  });

  app.post(`${AUDIT}/integrity/acknowledge`, async (request) => {
    const actor = await requireOffice(terminal, request, "manage");
    const state = await checks.acknowledge(parse(Acknowledgement, request.body), actor);
    if (!state) throw checkError("check-running");
    return state;
  });

  app.get(`${AUDIT}/key`, async (request, reply) => {
    await requireOffice(terminal, request, "read");
    return reply
      .type("application/x-pem-file")
      .header("content-disposition", 'attachment; filename="audit-key.pem"')
      .send(publicKeyPem(terminal.store.keys.audit));
  });

  app.post(`${AUDIT}/exports`, async (request, reply) => {
    const actor = await requireOffice(terminal, request, "read");
    const status = await downloads.add(parse(ExportRequest, request.body), actor);
    return reply.code(201).send(status);
  });

  app.get<OneExport>(`${AUDIT}/exports/:exportId`, async (request) =>
    downloads.status(request.params.exportId, await requireOffice(terminal, request, "read")),
  );

  app.get<OneExport>(`${AUDIT}/exports/:exportId/file`, async (request, reply) => {
    const actor = await requireOffice(terminal, request, "read");
    await downloads.send(request.params.exportId, actor, reply);
    return reply;
  });

  app.post<OneExport>(`${AUDIT}/exports/:exportId/cancel`, async (request) =>
    downloads.cancel(request.params.exportId, await requireOffice(terminal, request, "read")),
  );
}
