import { z } from "zod";
import { line } from "./session.ts";

export type FindingKind =
  | "changed"
  | "removed"
  | "reordered"
  | "inserted"
  | "cut-off"
  /** One of the rows was changed, and the evidence cannot tell which. */
  | "rewritten"
  | "checkpoints-missing"
  | "checkpoints-cut"
  | "checkpoints-damaged"
  | "seal-missing";

export interface Finding {
  readonly kind: FindingKind;
  /** The first and the last row that it concerns. Both are null if it concerns the evidence. */
  readonly seq: number | null;
  readonly lastSeq: number | null;
  /** Rows after those differ too, up to this one: they were renumbered, or there are too many to list. */
  readonly differsToSeq?: number;
}

/** A finding that the verifier has signed. It is reported for as long as the log is kept. */
export interface Break extends Finding {
  readonly foundAtMs: number;
  readonly acknowledged?: { readonly atMs: number; readonly reason: string };
}

export interface ChainReport {
  /** `unavailable`: the hashes hold, but nothing is signed, so a rewritten or cut log would pass. */
  readonly status: "intact" | "acknowledged" | "unavailable" | "broken";
  /** The whole report in sentences, the verdict first. */
  readonly summary: string;
  /** The first row that an open finding names. */
  readonly firstBrokenSeq: number | null;
  readonly findings: readonly Finding[];
  readonly acknowledged: readonly Break[];
  readonly rows: number;
  /** Of those, how many came after the last checkpoint. */
  readonly unsignedRows: number;
  readonly signedSinceMs: number | null;
  /** Retention has removed the rows up to this one. */
  readonly removedToSeq: number;
}

export interface Progress {
  readonly done: number;
  readonly total: number;
}

export interface IntegrityState {
  /** Null unless a check is under way. */
  readonly checking: Progress | null;
  /** The last check: on SQLite, since the verifier started. */
  readonly last: { readonly atMs: number; readonly report: ChainReport } | null;
  /** Why the last check or acknowledgement came to nothing. */
  readonly problem: string | null;
  /** What the last check or the verifier itself has found, and nobody has acknowledged. */
  readonly findings: readonly Finding[];
  /** Stands for `findings`, so that nobody acknowledges what they have not seen. */
  readonly findingsId: string;
}

export const AcknowledgementReason = line(200);
export const Acknowledgement = z.object({
  findingsId: z.string().max(64),
  reason: AcknowledgementReason,
});
export type Acknowledgement = z.infer<typeof Acknowledgement>;
