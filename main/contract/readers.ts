import { z } from "zod";
import { MAX_CARD_CHARACTERS } from "./card-text.ts";
import { AccountName, Lane, line } from "./session.ts";

export const Identify = z.object({
  text: line(MAX_CARD_CHARACTERS),
  source: z.enum(["typed", "scanned"]),
});
export type Identify = z.infer<typeof Identify>;

/** `lastFour` is empty for a number so short that its end would be most of it. */
export const Identification = z.discriminatedUnion("kind", [
  /** `lastFour` is null if the text was the account's name. */
  z.object({ kind: z.literal("account"), account: z.string(), lastFour: z.string().nullable() }),
  /** `handle` stands for the card, for a few minutes. */
  z.object({ kind: z.literal("unknown"), lastFour: z.string(), handle: z.string() }),
  z.object({ kind: z.literal("unreadable") }),
]);
export type Identification = z.infer<typeof Identification>;

export const TakenScan = z.object({ scan: Identification.nullable() });
export type TakenScan = z.infer<typeof TakenScan>;

const Handle = z.string().max(64);
export const CardForAccount = z.object({ handle: Handle, account: AccountName });
export const CardForEnrolment = z.object({ handle: Handle });

export const ReaderStatus = z.object({
  id: z.string(),
  name: z.string(),
  kind: z.enum(["barcode", "swipe"]),
  lane: z.string(),
  /** Null while the reader works. */
  remedy: z.string().nullable(),
  /** Since it was plugged in. It tells two readers of one model apart. */
  lastScanAgoMs: z.int().nullable(),
});
export type ReaderStatus = z.infer<typeof ReaderStatus>;

export const Readers = z.object({
  readers: z.array(ReaderStatus),
  /** Set if USB devices cannot be listed at all. */
  remedy: z.string().nullable(),
});
export type Readers = z.infer<typeof Readers>;

export const EnrolmentCard = z.object({
  sessionId: z.string(),
  lastFour: z.string(),
  linked: z.boolean(),
});
export type EnrolmentCard = z.infer<typeof EnrolmentCard>;

export const LaneReaders = Readers.extend({
  version: z.int(),
  scanWaiting: z.boolean(),
  /** What became of the card of the lane's last enrolment that had one. */
  enrolmentCard: EnrolmentCard.nullable(),
});
export type LaneReaders = z.infer<typeof LaneReaders>;

export const ReaderLane = z.object({ lane: Lane });
