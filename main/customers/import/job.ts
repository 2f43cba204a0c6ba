import { randomUUID } from "node:crypto";
import type {
  ImportState,
  PreviewPage,
  PreviewRow,
  RowOutcome,
} from "../../contract/customer-import.ts";
import type { Context } from "../../sessions/context.ts";
import type { Actor } from "../../store/events.ts";
import { countOutcomes, runImport } from "./import.ts";
import type { CustomerFile } from "./read.ts";

export const PAGE_SIZE = 50;

/** One manager's file, from its preview to its result. It is held in memory only. */
export class ImportJob {
  readonly id: string = randomUUID();
  readonly #file: CustomerFile;
  #state: ImportState["state"] = "preview";
  /** The preview, and from the confirmation on, the rows that are done. */
  #rows: PreviewRow[];
  #running: Promise<void> = Promise.resolve();

  constructor(file: CustomerFile, preview: PreviewRow[]) {
    this.#file = file;
    this.#rows = preview;
  }

  get importing(): boolean {
    return this.#state === "importing";
  }

  view(): ImportState {
    const { encoding, sheet, columns, rows } = this.#file;
    const rowsDone = this.#state === "preview" ? 0 : this.#rows.length;
    const counts = countOutcomes(this.#rows);
    return { id: this.id, state: this.#state, encoding, sheet, columns, rows, rowsDone, counts };
  }

  page(outcome: RowOutcome | undefined, page: number): PreviewPage {
    const rows = outcome ? this.#rows.filter((row) => row.outcome === outcome) : this.#rows;
    return {
      rows: rows.slice(page * PAGE_SIZE, (page + 1) * PAGE_SIZE),
      pages: Math.ceil(rows.length / PAGE_SIZE),
    };
  }

  /** A second confirmation does nothing. */
  confirm(context: Context, actor: Actor, stopping: AbortSignal): void {
    if (this.#state !== "preview") return;
    this.#state = "importing";
    this.#rows = [];
    this.#running = this.#run(context, actor, stopping);
  }

  settled(): Promise<void> {
    return this.#running;
  }

  async #run({ store, now, log }: Context, actor: Actor, stopping: AbortSignal): Promise<void> {
    try {
      for await (const rows of runImport(store.db, this.#file, actor, now)) {
        this.#rows.push(...rows);
        if (stopping.aborted) break;
      }
    } catch (error) {
      log({
        type: "request-failed",
        route: "/api/v1/office/customer-imports/:importId/confirm",
        error,
      });
    }
    this.#state = this.#rows.length === this.#file.rows ? "done" : "failed";
  }
}
