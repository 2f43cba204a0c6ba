import { z } from "zod";
import { AuditFilter } from "./audit-filter.ts";
import type { Progress } from "./audit-proof.ts";

export const ExportFormat = z.enum(["csv", "xlsx", "jsonl"]);
export type ExportFormat = z.infer<typeof ExportFormat>;

export const Separator = z.enum(["comma", "semicolon", "tab"]);
export type Separator = z.infer<typeof Separator>;

export const ExportRequest = z.object({
  format: ExportFormat,
  filter: AuditFilter.default({}),
  /** For CSV. By default the one that Excel expects in the shop's locale. */
  separator: Separator.optional(),
});
export type ExportRequest = z.infer<typeof ExportRequest>;

export interface ExportStatus {
  readonly id: string;
  readonly fileName: string;
  /** `waiting` until the file is asked for. */
  readonly state: "waiting" | "running" | "done" | "cancelled" | "failed";
  readonly progress: Progress;
  /** How many have been written. */
  readonly rows: number;
  /** Why it failed, or a warning about a finished file. */
  readonly problem: string | null;
}
