import { isPostgres } from "../../store/dialect.ts";
import type { Store } from "../../store/open.ts";
import { CheckpointFile } from "./checkpoint-file.ts";
import { CheckpointTable } from "./checkpoint-table.ts";
import type { Line } from "./lines.ts";

/** How much has been written. */
export interface Extent {
  readonly bytes: number;
  readonly lines: number;
}

/** The lines as they were when it was opened, even if they are replaced meanwhile. */
export interface OpenLines {
  readonly lines: AsyncGenerator<Line, void>;
  close(): Promise<void>;
}

/** Where a log's checkpoints are kept, as lines without their line feeds. It has one writer at a time. */
export interface CheckpointStore {
  /** Null if there are none. */
  open(): Promise<OpenLines | null>;
  /** Whether it still holds all that was written to it. */
  reaches(extent: Extent): Promise<boolean>;
  append(after: Extent, line: string): Promise<void>;
  /** All or nothing, also if `lines` throws. */
  replace(lines: AsyncIterable<string>): Promise<void>;
  /** Sets the checkpoints that show a break aside, before those of `epoch` replace them. */
  keepAside(epoch: number): Promise<void>;
}

export function checkpointsOf({ db }: Store, dataDir: string): CheckpointStore {
  return isPostgres(db) ? new CheckpointTable(db) : new CheckpointFile(dataDir);
}
