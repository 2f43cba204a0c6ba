import type { FastifyInstance } from "fastify";
import type { TacImportReply, TacView } from "../../contract/tac.ts";
import type { TacFile } from "../../screening/imei/tac-file.ts";
import { readTacTable, removeTacs, replaceTacs } from "../../store/tacs.ts";
import { requireChainManager, requireOffice } from "../access.ts";
import { errorsOf } from "../errors.ts";
import type { Terminal } from "../terminal.ts";
import { listUploadRoute } from "./list-upload.ts";

const TACS = "/api/v1/office/tacs";

const refusal = errorsOf({
  "import-interrupted": [
    409,
    "Another change to the table, or a restart, came in between. Import the file again.",
  ],
});

export function tacRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { store, now, stopping } = terminal;

  app.get(TACS, async (request): Promise<TacView> => {
    await requireOffice(terminal, request, "read");
    return { table: await readTacTable(store.db) };
  });

  listUploadRoute(app, terminal, {
    path: TACS,
    reader: "screening/imei/tac-file",
    chainWide: true,
    async use(file: TacFile, actor): Promise<TacImportReply> {
      if (!(await replaceTacs(store.db, file, { actor, atMs: now() }, stopping)))
        throw refusal("import-interrupted");
      return { state: "done", ...file.report };
    },
  });

  app.delete(TACS, async (request): Promise<TacView> => {
    const actor = await requireChainManager(terminal, request);
    await removeTacs(store.db, { actor, atMs: now() }, stopping);
    return { table: null };
  });
}
