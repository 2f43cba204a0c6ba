import { randomUUID } from "node:crypto";
import type { FastifyReply } from "fastify";
import type { ExportRequest, ExportStatus } from "../../contract/audit-export.ts";
import type { Actor } from "../../store/events.ts";
import type { Cluster } from "../../store/postgres/cluster.ts";
import {
  addTicket,
  cancelTicket,
  claimTicket,
  countRunning,
  failTicket,
  readTicket,
  reportOnTicket,
  type Ticket,
} from "../../store/postgres/export-tickets.ts";
import { beginRun, type Run } from "../../store/postgres/runs.ts";
import { repeat } from "../repeat.ts";
import type { Terminal } from "../terminal.ts";
import { Download, exportError, fileNameFor } from "./export-download.ts";
import { type Downloads, MAX_REMEMBERED, MAX_RUNNING } from "./export-downloads.ts";

/** How late another verifier sees an export's progress, and how late this one sees it cancelled. */
const REPORT_MS = 250;

/** On PostgreSQL. An export is made by whichever verifier is asked for its file. */
export class SharedDownloads implements Downloads {
  readonly #terminal: Terminal;
  readonly #cluster: Cluster;
  /** Those that this verifier is sending, until their end is stored. */
  readonly #sending = new Map<string, { download: Download; stored: Promise<void> }>();

  constructor(terminal: Terminal, cluster: Cluster) {
    this.#terminal = terminal;
    this.#cluster = cluster;
  }

  async add(request: ExportRequest, actor: Actor): Promise<ExportStatus> {
    const { store, now } = this.#terminal;
    if ((await countRunning(store.db)) >= MAX_RUNNING) throw exportError("too-many-exports");
    const [id, fileName] = [randomUUID(), await fileNameFor(this.#terminal, request)];
    await addTicket(store, { id, actor, request, fileName }, now(), MAX_REMEMBERED);
    return this.status(id, actor);
  }

  async status(id: string, actor: Actor): Promise<ExportStatus> {
    return (await this.#find(id, actor)).status;
  }

  async cancel(id: string, actor: Actor): Promise<ExportStatus> {
    await this.#find(id, actor);
    await cancelTicket(this.#terminal.store.db, id);
    this.#sending.get(id)?.download.cancel();
    return this.status(id, actor);
  }

  async send(id: string, actor: Actor, reply: FastifyReply): Promise<void> {
    const { request, status } = await this.#find(id, actor);
    if (status.state !== "waiting") throw exportError("export-used");
    const download = new Download(this.#terminal, {
      id,
      actor,
      request,
      fileName: status.fileName,
    });
    if (reply.request.method === "HEAD") return download.send(reply);
    const run = await beginRun(this.#cluster, (lock) => this.#claim(id, lock));
    if (!run) throw exportError("export-used");
    download.send(reply);
    const stored = this.#follow(download, run).finally(() => this.#sending.delete(id));
    this.#sending.set(id, { download, stored });
  }

  async finished(): Promise<void> {
    await Promise.all([...this.#sending.values()].map(({ stored }) => stored));
  }

  async #find(id: string, actor: Actor): Promise<Ticket> {
    const ticket = await readTicket(this.#terminal.store, id, actor);
    if (!ticket) throw exportError("unknown-export");
    return ticket;
  }

  async #claim(id: string, lock: string): Promise<boolean> {
    const refusal = exportError("too-many-exports");
    const outcome = await this.#terminal.store.db.transaction().execute(async (tx) => {
      if ((await countRunning(tx)) < MAX_RUNNING) return claimTicket(tx, id, lock);
      return (await failTicket(tx, id, refusal.message)) && refusal;
    });
    if (outcome instanceof Error) throw outcome;
    return outcome;
  }

  /** Keeps the ticket up with the download, to its end. */
  async #follow(download: Download, { lock, release }: Run): Promise<void> {
    const { store, log } = this.#terminal;
    const stop = repeat("export", REPORT_MS, log, async () => {
      if (!(await reportOnTicket(store.db, lock, download.status))) download.cancel();
    });
    await download.ended;
    await stop();
    await reportOnTicket(store.db, lock, download.status).catch((error: unknown) =>
      log({ type: "task-failed", task: "export", error }),
    );
    await release();
  }
}
