import type { FastifyInstance, FastifyRequest } from "fastify";
import { z } from "zod";
import type { ImportState, PreviewPage } from "../../contract/customer-import.ts";
import { previewImport } from "../../customers/import/import.ts";
import { ImportJob } from "../../customers/import/job.ts";
import type { CustomerFile } from "../../customers/import/read.ts";
import type { Actor } from "../../store/events.ts";
import { cardKeysOf } from "../../store/moved-hashes.ts";
import { requireOffice } from "../access.ts";
import { errorsOf, parse } from "../errors.ts";
import type { Terminal } from "../terminal.ts";
import { listUploadRoute } from "./list-upload.ts";

const IMPORTS = "/api/v1/office/customer-imports";
/** A preview holds names, so it does not stay in memory for good. */
const KEEP_MS = 30 * 60_000;

const importError = errorsOf({
  "unknown-import": [404, "This preview has run out. Choose the file again."],
  "import-running": [409, "Your last import is still running. Try again when it has finished."],
});

const RowsQuery = z.object({
  outcome: z.enum(["new", "update", "unchanged", "error"]).optional(),
  page: z.coerce.number().int().min(0).default(0),
});

interface ByImport {
  Params: { importId: string };
}

export function customerImportRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { store, stopping } = terminal;
  /** Each manager's latest. */
  const jobs = new Map<Actor, ImportJob>();
  app.addHook("onClose", () => Promise.all([...jobs.values()].map((job) => job.settled())));

  function keep(actor: Actor, job: ImportJob): void {
    if (jobs.get(actor)?.importing) throw importError("import-running");
    jobs.set(actor, job);
    // Only the id, so that the timer does not hold a replaced file in memory.
    setTimeout(forget, KEEP_MS, actor, job.id).unref();
  }

  function forget(actor: Actor, id: string): void {
    const job = jobs.get(actor);
    if (job?.id !== id) return;
    if (job.importing) setTimeout(forget, KEEP_MS, actor, id).unref();
    else jobs.delete(actor);
  }

  async function requireJob(request: FastifyRequest<ByImport>): Promise<[ImportJob, Actor]> {
    const actor = await requireOffice(terminal, request, "manage");
    const job = jobs.get(actor);
    if (job?.id !== request.params.importId) throw importError("unknown-import");
    return [job, actor];
  }

  listUploadRoute(app, terminal, {
    path: IMPORTS,
    reader: "customers/import/read",
    task: () => cardKeysOf(store),
    async use(file: CustomerFile, actor): Promise<ImportState> {
      const job = new ImportJob(file, await previewImport(store.db, file));
      keep(actor, job);
      return job.view();
    },
  });

  app.get<ByImport>(`${IMPORTS}/:importId`, async (request): Promise<ImportState> => {
    const [job] = await requireJob(request);
    return job.view();
  });

  app.get<ByImport>(`${IMPORTS}/:importId/rows`, async (request): Promise<PreviewPage> => {
    const [job] = await requireJob(request);
    const { outcome, page } = parse(RowsQuery, request.query);
    return job.page(outcome, page);
  });

  app.post<ByImport>(`${IMPORTS}/:importId/confirm`, async (request): Promise<ImportState> => {
    const [job, actor] = await requireJob(request);
    job.confirm(terminal, actor, stopping);
    return job.view();
  });
}
