import type { FastifyInstance } from "fastify";
import { z } from "zod";
import type { ImportState, PreviewPage } from "../../contract/customer-import.ts";
import { memoryImportJobs } from "../../customers/import/jobs.ts";
import type { CustomerFile } from "../../customers/import/read.ts";
import { SharedImportJobs } from "../../customers/import/shared-jobs.ts";
import { cardKeysOf } from "../../store/moved-hashes.ts";
import { requireOffice } from "../access.ts";
import { errorsOf, parse } from "../errors.ts";
import type { Terminal } from "../terminal.ts";
import { listUploadRoute } from "./list-upload.ts";

const IMPORTS = "/api/v1/office/customer-imports";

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

function found<T>(value: T | null): T {
  if (value === null) throw importError("unknown-import");
  return value;
}

export function customerImportRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { store, stopping } = terminal;
  const jobs = store.cluster
    ? new SharedImportJobs(terminal, store.cluster.link, stopping)
    : memoryImportJobs(terminal, stopping);
  app.addHook("onClose", () => jobs.settled());

  listUploadRoute(app, terminal, {
    path: IMPORTS,
    reader: "customers/import/read",
    task: () => cardKeysOf(store),
    async use(file: CustomerFile, actor): Promise<ImportState> {
      const state = await jobs.add(actor, file);
      if (!state) throw importError("import-running");
      return state;
    },
  });

  app.get<ByImport>(`${IMPORTS}/:importId`, async (request): Promise<ImportState> => {
    const actor = await requireOffice(terminal, request, "manage");
    return found(await jobs.view(actor, request.params.importId));
  });

  app.get<ByImport>(`${IMPORTS}/:importId/rows`, async (request): Promise<PreviewPage> => {
    const actor = await requireOffice(terminal, request, "manage");
    const { outcome, page } = parse(RowsQuery, request.query);
    return found(await jobs.page(actor, request.params.importId, outcome, page));
  });

  app.post<ByImport>(`${IMPORTS}/:importId/confirm`, async (request): Promise<ImportState> => {
    const actor = await requireOffice(terminal, request, "manage");
    return found(await jobs.confirm(actor, request.params.importId));
  });
}
