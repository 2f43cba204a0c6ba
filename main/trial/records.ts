import { z } from "zod";
import type { Challenge } from "../challenge/types.ts";
import { FinalState, Reason, SessionKind } from "../contract/session.ts";

const KeptChallenge: z.ZodType<Challenge> = z.object({
  payload: z.string(),
  probeSeed: z.string(),
  serial: z.int(),
  width: z.int(),
  height: z.int(),
});

/** What is kept beside a photo. Accounts, phones and browsers are named by internal id or hash. */
export const PhotoRecord = z.object({
  sessionId: z.string(),
  kind: SessionKind,
  minPhotos: z.int(),
  accountId: z.string().nullable(),
  browserHash: z.string(),
  atMs: z.number(),
  challenge: KeptChallenge,
  model: z.string(),
  /** The kept file has no tags left to say so. */
  mirrorTagged: z.boolean(),
  /** What the terminal made of the photo: the verdict's kind, and its problem or reason. */
  verdict: z.string(),
  cause: z.string().nullable(),
});
export type PhotoRecord = z.infer<typeof PhotoRecord>;

/** How a session with kept photos ended. A verifier that was killed leaves none. */
export const EndingRecord = z.object({
  sessionId: z.string(),
  accountId: z.string().nullable(),
  /** The account's phone to which the browser was bound at the end. */
  phoneId: z.string().nullable(),
  state: FinalState,
  reason: Reason.nullable(),
});
export type EndingRecord = z.infer<typeof EndingRecord>;
