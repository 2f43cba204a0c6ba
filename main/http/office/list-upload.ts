import type { IncomingMessage } from "node:http";
import { Mutex } from "async-mutex";
import type { FastifyInstance } from "fastify";
import { z } from "zod";
import { ENCODINGS, MAX_IMPORT_BYTES, TOO_LARGE } from "../../contract/customer-import.ts";
import { readOnThread } from "../../spreadsheet/read-thread.ts";
import type { Actor } from "../../store/events.ts";
import { requireChainManager, requireOffice } from "../access.ts";
import { errorsOf, HttpError, parse } from "../errors.ts";
import type { Terminal } from "../terminal.ts";
import { declaredBytes } from "../upload.ts";

const importError = errorsOf({
  "unreadable-file": [400, "The file cannot be read."],
  "file-too-large": [413, TOO_LARGE],
});

const Choices = z.object({
  encoding: z.enum(Object.keys(ENCODINGS)).optional(),
  sheet: z.string().max(256).optional(),
});

/** One file at a time, since each may take hundreds of megabytes. */
const readings = new Mutex();

interface ListUpload<File> {
  readonly path: string;
  /** As `readOnThread` takes it. */
  readonly reader: string;
  /** What the reader needs besides the bytes and the choices. */
  task?(): object;
  /** Whether the list is the whole chain's. */
  readonly chainWide?: true;
  use(file: File, actor: Actor): Promise<unknown>;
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

/** A manager's CSV or xlsx file. It is the body, under any type, and is read only after the guard. */
export function listUploadRoute<File>(
  app: FastifyInstance,
  terminal: Terminal,
  upload: ListUpload<File>,
): void {
  app.register(async (uploads) => {
    uploads.removeAllContentTypeParsers();
    uploads.addContentTypeParser("*", (_request, _body, done) => done(null));
    uploads.post(upload.path, async (request) => {
      const actor = await (upload.chainWide
        ? requireChainManager(terminal, request)
        : requireOffice(terminal, request, "manage"));
      const choices = parse(Choices, request.query);
      const bytes = await receiveFile(request.raw);
      if (bytes.length === 0)
        throw importError("unreadable-file", { message: "The file is empty." });
      const task = { ...choices, ...upload.task?.(), bytes };
      const read = await readings.runExclusive(() =>
        readOnThread<File>(upload.reader, task, terminal.stopping),
      );
      if (read.ok) return upload.use(read.file, actor);
      const { question, message } = read;
      if (question) return { state: "question", ...question, message };
      throw importError("unreadable-file", { message });
    });
  });
}
