import type { IncomingMessage } from "node:http";
import { Mutex } from "async-mutex";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { z } from "zod";
import {
  ENCODINGS,
  type ImportReply,
  type ImportState,
  MAX_IMPORT_BYTES,
  type PreviewPage,
  TOO_LARGE,
} from "../../contract/customer-import.ts";
import { previewImport } from "../../customers/import/import.ts";
import { ImportJob } from "../../customers/import/job.ts";
import { readOnThread } from "../../customers/import/read-thread.ts";
import type { Actor } from "../../store/events.ts";
import { requireOffice } from "../access.ts";
import { errorsOf, HttpError, parse } from "../errors.ts";
import type { Terminal } from "../terminal.ts";
import { declaredBytes } from "../upload.ts";

const IMPORTS = "/api/v1/office/customer-imports";
/** A preview holds names, so it does not stay in memory for good. */
const KEEP_MS = 30 * 60_000;

const importError = errorsOf({
  "unreadable-file": [400, "The file cannot be read."],
  "unknown-import": [404, "This preview has run out. Choose the file again."],
  "import-running": [409, "Your last import is still running. Try again when it has finished."],
  "file-too-large": [413, TOO_LARGE],
});

const Choices = z.object({
  encoding: z.enum(Object.keys(ENCODINGS)).optional(),
  sheet: z.string().max(256).optional(),
});
const RowsQuery = z.object({
  outcome: z.enum(["new", "update", "unchanged", "error"]).optional(),
  page: z.coerce.number().int().min(0).default(0),
});

interface ByImport {
  Params: { importId: string };
}

/** Into shared memory, chunk by chunk, so that no copy of the whole file stalls the event loop. */
async function receiveFile(request: IncomingMessage): Promise<Uint8Array> {
  const size = declaredBytes(request) ?? MAX_IMPORT_BYTES;
  if (size > MAX_IMPORT_BYTES) throw importError("file-too-large");
  const bytes = new Uint8Array(new SharedArrayBuffer(size));
  let length = 0;
  try {
    for await (const chunk of request.iterator({ destroyOnReturn: false })) {
      length += chunk.length;
      if (length > size) break;
      bytes.set(chunk, length - chunk.length);
    }
  } catch {
    throw new HttpError("upload-interrupted", { message: "The upload broke off. Try again." });
  }
  if (length > size) throw importError("file-too-large");
  return bytes.subarray(0, length);
}

export function customerImportRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { store, stopping } = terminal;
  /** Each manager's latest. */
  const jobs = new Map<Actor, ImportJob>();
  /** One file at a time, since each may take hundreds of megabytes. */
  const readings = new Mutex();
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

  // The body is the file, under any type, and is read only after the guard.
  app.register(async (uploads) => {
    uploads.removeAllContentTypeParsers();
    uploads.addContentTypeParser("*", (_request, _body, done) => done(null));
    uploads.post(IMPORTS, async (request): Promise<ImportReply> => {
      const actor = await requireOffice(terminal, request, "manage");
      const choices = parse(Choices, request.query);
      const bytes = await receiveFile(request.raw);
      if (bytes.length === 0)
        throw importError("unreadable-file", { message: "The file is empty." });
      const task = { ...choices, bytes, cardKey: store.keys.cards };
      const read = await readings.runExclusive(() => readOnThread(task, stopping));
      if (!read.ok) {
        const { question, message } = read;
        if (question) return { state: "question", ...question, message };
        throw importError("unreadable-file", { message });
      }
      const job = new ImportJob(read.file, await previewImport(store.db, read.file));
      keep(actor, job);
      return job.view();
    });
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
