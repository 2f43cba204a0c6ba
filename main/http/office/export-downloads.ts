import { randomUUID } from "node:crypto";
import { Readable } from "node:stream";
import { finished } from "node:stream/promises";
import type { FastifyReply } from "fastify";
import { dayOf } from "../../audit/browse/days.ts";
import { AuditExport, logExport } from "../../audit/export/export.ts";
import { LogChanged } from "../../audit/export/jsonl.ts";
import type { ExportFormat, ExportRequest, ExportStatus } from "../../contract/audit-export.ts";
import type { Actor } from "../../store/events.ts";
import { readShop } from "../../store/shop.ts";
import { errorsOf } from "../errors.ts";
import { SILENCE_MS } from "../limits.ts";
import type { Terminal } from "../terminal.ts";

/** Each shares the tills' connection to the database. */
const MAX_RUNNING = 2;
const MAX_REMEMBERED = 32;

const CONTENT_TYPES: Readonly<Record<ExportFormat, string>> = {
  csv: "text/csv; charset=utf-8",
  xlsx: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
  jsonl: "application/jsonl",
};

const exportError = errorsOf({
  "unknown-export": [404, "There is no such export. Start it again."],
  "export-used": [409, "This export has been downloaded or cancelled. Start it again."],
  "too-many-exports": [429, "Two exports are already running. Wait until one has finished."],
});

/** An export that has been asked for. Its file is made while it is downloaded, and is kept nowhere. */
export class Download {
  readonly id: string = randomUUID();
  readonly actor: Actor;
  state: ExportStatus["state"] = "waiting";
  ended: Promise<void> = Promise.resolve();
  readonly #terminal: Terminal;
  readonly #request: ExportRequest;
  readonly #fileName: string;
  readonly #job: AuditExport;
  readonly #cancelled = new AbortController();
  #problem: string | null = null;

  constructor(terminal: Terminal, request: ExportRequest, actor: Actor, fileName: string) {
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
  send(reply: FastifyReply): FastifyReply {
    if (this.state !== "waiting") throw exportError("export-used");
    // Asking for the headers must not use the export up.
    if (reply.request.method === "HEAD") return reply.send();
    this.state = "running";
    const signal = AbortSignal.any([this.#cancelled.signal, this.#terminal.stopping]);
    const body = Readable.from(this.#chunks(reply, signal), { objectMode: false, signal });
    const closed = finished(body).catch(() => undefined);
    const sent = finished(reply.raw).then(
      () => {
        if (this.state === "running") this.state = body.readableEnded ? "done" : "cancelled";
      },
      () => this.cancel(),
    );
    this.ended = Promise.all([closed, sent]).then(() => undefined);
    return reply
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

export class Downloads {
  readonly #terminal: Terminal;
  /** Oldest first. */
  #all: Download[] = [];

  constructor(terminal: Terminal) {
    this.#terminal = terminal;
  }

  async add(request: ExportRequest, actor: Actor): Promise<Download> {
    if (this.#isFull()) throw exportError("too-many-exports");
    const { store, now } = this.#terminal;
    const { from, to } = request.filter;
    const today = dayOf(now(), (await readShop(store.db)).timeZone);
    const days = from ? `${from}-to-${to ?? today}` : `to-${to ?? today}`;
    const download = new Download(
      this.#terminal,
      request,
      actor,
      `audit-${days}.${request.format}`,
    );
    const oldest = this.#all.length - MAX_REMEMBERED;
    this.#all = [
      ...this.#all.filter(({ state }, at) => at > oldest || state === "running"),
      download,
    ];
    return download;
  }

  /** Only whoever asked for an export can find it, since the log will name them. */
  find(id: string, actor: Actor): Download {
    const download = this.#all.find((each) => each.id === id && each.actor === actor);
    if (!download) throw exportError("unknown-export");
    return download;
  }

  send(download: Download, reply: FastifyReply): FastifyReply {
    if (download.state === "waiting" && this.#isFull())
      download.refuse(exportError("too-many-exports"));
    return download.send(reply);
  }

  async finished(): Promise<void> {
    await Promise.all(this.#all.map(({ ended }) => ended));
  }

  #isFull(): boolean {
    return this.#all.filter(({ state }) => state === "running").length >= MAX_RUNNING;
  }
}
