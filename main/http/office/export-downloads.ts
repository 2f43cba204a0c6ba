import { randomUUID } from "node:crypto";
import type { FastifyReply } from "fastify";
import type { ExportRequest, ExportStatus } from "../../contract/audit-export.ts";
import type { Actor } from "../../store/events.ts";
import type { Terminal } from "../terminal.ts";
import { Download, exportError, fileNameFor } from "./export-download.ts";

/** In one shop. Each shares the tills' connections to the database. */
export const MAX_RUNNING = 2;
export const MAX_REMEMBERED = 32;

/** The current shop's exports. Only whoever asked for one can find it, since the log will name them. */
export interface Downloads {
  add(request: ExportRequest, actor: Actor): Promise<ExportStatus>;
  status(id: string, actor: Actor): Promise<ExportStatus>;
  cancel(id: string, actor: Actor): Promise<ExportStatus>;
  /** Resolves once the reply has begun. */
  send(id: string, actor: Actor, reply: FastifyReply): Promise<void>;
  finished(): Promise<void>;
}

/** For a lone verifier. */
export class MemoryDownloads implements Downloads {
  readonly #terminal: Terminal;
  /** Oldest first. */
  #all: Download[] = [];

  constructor(terminal: Terminal) {
    this.#terminal = terminal;
  }

  async add(request: ExportRequest, actor: Actor): Promise<ExportStatus> {
    if (this.#isFull()) throw exportError("too-many-exports");
    const fileName = await fileNameFor(this.#terminal, request);
    const download = new Download(this.#terminal, { id: randomUUID(), actor, request, fileName });
    const oldest = this.#all.length - MAX_REMEMBERED;
    this.#all = [
      ...this.#all.filter(({ state }, at) => at > oldest || state === "running"),
      download,
    ];
    return download.status;
  }

  async status(id: string, actor: Actor): Promise<ExportStatus> {
    return this.#find(id, actor).status;
  }

  async cancel(id: string, actor: Actor): Promise<ExportStatus> {
    const download = this.#find(id, actor);
    download.cancel();
    return download.status;
  }

  async send(id: string, actor: Actor, reply: FastifyReply): Promise<void> {
    const download = this.#find(id, actor);
    if (download.state === "waiting" && this.#isFull())
      download.refuse(exportError("too-many-exports"));
    download.send(reply);
  }

  async finished(): Promise<void> {
    await Promise.all(this.#all.map(({ ended }) => ended));
  }

  #find(id: string, actor: Actor): Download {
    const download = this.#all.find((each) => each.id === id && each.actor === actor);
    if (!download) throw exportError("unknown-export");
    return download;
  }

  #isFull(): boolean {
    return this.#all.filter(({ state }) => state === "running").length >= MAX_RUNNING;
  }
}
