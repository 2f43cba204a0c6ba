import { Readable } from "node:stream";
import { finished } from "node:stream/promises";
import type { FastifyReply } from "fastify";
import { dayOf } from "../../audit/browse/days.ts";
import { AuditExport, logExport } from "../../audit/export/export.ts";
import { LogChanged } from "../../audit/export/jsonl.ts";
import type { ExportFormat, ExportRequest, ExportStatus } from "../../contract/audit-export.ts";
import type { Actor } from "../../store/events.ts";
import type { ExportOrder } from "../../store/postgres/export-tickets.ts";
import { readShop } from "../../store/shop.ts";
import { stayingInShop } from "../../store/shop-scope.ts";
import { errorsOf } from "../errors.ts";
import { SILENCE_MS } from "../limits.ts";
import type { Terminal } from "../terminal.ts";

const CONTENT_TYPES: Readonly<Record<ExportFormat, string>> = {
  csv: "text/csv; charset=utf-8",
  xlsx: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
  jsonl: "application/jsonl",
};

export const exportError = errorsOf({
  "unknown-export": [404, "There is no such export. Start it again."],
  "export-used": [409, "This export has been downloaded or cancelled. Start it again."],
  "too-many-exports": [429, "Two exports are already running. Wait until one has finished."],
});

/** An export that has been asked for. Its file is made while it is downloaded, and is kept nowhere. */
export class Download {
  readonly id: string;
  readonly actor: Actor;
  state: ExportStatus["state"] = "waiting";
  ended: Promise<void> = Promise.resolve();
  readonly #terminal: Terminal;
  readonly #request: ExportRequest;
  readonly #fileName: string;
  readonly #job: AuditExport;
  readonly #cancelled = new AbortController();
  #problem: string | null = null;

  constructor(terminal: Terminal, { id, actor, request, fileName }: ExportOrder) {
    this.id = id;
    this.actor = actor;
    this.#terminal = terminal;
    this.#request = request;
    this.#fileName = fileName;
    this.#job = new AuditExport(terminal.store, terminal.dataDir, request);
  }

  get status(): ExportStatus {
    const { progress, rows, report } = this.#job;
    const warning = report?.status === "broken" ? "The log is broken, and the file says so." : null;
    const problem = this.#problem ?? warning;
    return { id: this.id, fileName: this.#fileName, state: this.state, progress, rows, problem };
  }

  cancel(): void {
    if (this.state === "waiting" || this.state === "running") this.state = "cancelled";
    this.#cancelled.abort();
  }

  refuse(error: Error): never {
    [this.state, this.#problem] = ["failed", error.message];
    throw error;
  }

  /** A failure breaks the connection off, so that no client takes half a file for the whole. */
  send(reply: FastifyReply): void {
    if (this.state !== "waiting") throw exportError("export-used");
    // Asking for the headers must not use the export up.
    if (reply.request.method === "HEAD") return void reply.send();
    this.state = "running";
    const signal = AbortSignal.any([this.#cancelled.signal, this.#terminal.stopping]);
    const chunks = stayingInShop(this.#chunks(reply, signal));
    const body = Readable.from(chunks, { objectMode: false, signal });
    const closed = finished(body).catch(() => undefined);
    const sent = finished(reply.raw).then(
      () => {
        if (this.state === "running") this.state = body.readableEnded ? "done" : "cancelled";
      },
      () => this.cancel(),
    );
    this.ended = Promise.all([closed, sent]).then(() => undefined);
    reply
      .type(CONTENT_TYPES[this.#request.format])
      .header("content-disposition", `attachment; filename="${this.#fileName}"`)
      .send(body);
  }

  async *#chunks(reply: FastifyReply, signal: AbortSignal): AsyncGenerator<string | Buffer> {
    const { store, now, log } = this.#terminal;
    // Checking a long log for a few rows sends nothing for minutes. A client that stops reading
    // stops the progress too, and is still cut off.
    const onProgress = (): void => void reply.raw.setTimeout(SILENCE_MS);
    try {
      await logExport(store.db, this.#request, this.actor, now());
      yield* this.#job.chunks(now(), { signal, onProgress });
    } catch (error) {
      if (signal.aborted || reply.raw.destroyed) throw error;
      log({ type: "task-failed", task: "export", error });
      const usual = "The export failed. The terminal's log has the cause.";
      this.refuse(error instanceof LogChanged ? error : new Error(usual));
    }
  }
}

export async function fileNameFor(
  { store, now }: Terminal,
  { format, filter: { from, to } }: ExportRequest,
): Promise<string> {
  const today = dayOf(now(), (await readShop(store.db)).timeZone);
  const days = from ? `${from}-to-${to ?? today}` : `to-${to ?? today}`;
  return `audit-${days}.${format}`;
}
