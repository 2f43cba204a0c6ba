import type { ImportState, PreviewPage, RowOutcome } from "../../contract/customer-import.ts";
import type { Context } from "../../sessions/context.ts";
import type { Actor } from "../../store/events.ts";
import { previewImport } from "./import.ts";
import { ImportJob } from "./job.ts";
import type { CustomerFile } from "./read.ts";

/** A preview holds names, so it is not kept for good. */
export const KEEP_MS: number = 30 * 60_000;

/** Each manager's latest file. Null stands for an id that is not that file's. */
export interface ImportJobs {
  /** Null while the manager's last import is running. */
  add(actor: Actor, file: CustomerFile): Promise<ImportState | null>;
  view(actor: Actor, id: string): Promise<ImportState | null>;
  page(
    actor: Actor,
    id: string,
    outcome: RowOutcome | undefined,
    page: number,
  ): Promise<PreviewPage | null>;
  /** A second confirmation does nothing. */
  confirm(actor: Actor, id: string): Promise<ImportState | null>;
  /** Resolves once this verifier runs none. */
  settled(): Promise<unknown>;
}

export function memoryImportJobs(context: Context, stopping: AbortSignal): ImportJobs {
  const jobs = new Map<Actor, ImportJob>();

  function find(actor: Actor, id: string): ImportJob | null {
    const job = jobs.get(actor);
    return job?.id === id ? job : null;
  }

  /** It takes only the id, so that its timer does not hold a replaced file in memory. */
  function forgetLater(actor: Actor, id: string): void {
    setTimeout(() => {
      const job = find(actor, id);
      if (job?.importing) forgetLater(actor, id);
      else if (job) jobs.delete(actor);
    }, KEEP_MS).unref();
  }

  return {
    async add(actor, file) {
      const job = new ImportJob(file, await previewImport(context.store.db, file));
      if (jobs.get(actor)?.importing) return null;
      jobs.set(actor, job);
      forgetLater(actor, job.id);
      return job.view();
    },
    view: async (actor, id) => find(actor, id)?.view() ?? null,
    page: async (actor, id, outcome, page) => find(actor, id)?.page(outcome, page) ?? null,
    async confirm(actor, id) {
      const job = find(actor, id);
      job?.confirm(context, actor, stopping);
      return job?.view() ?? null;
    },
    settled: () => Promise.all([...jobs.values()].map((job) => job.settled())),
  };
}
