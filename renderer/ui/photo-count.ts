import type { PhoneSession } from "../../main/contract/session.ts";

export type PhotoCount = Pick<PhoneSession, "photosAccepted" | "photosNeeded" | "analysing">;

/** Counts the one in analysis, since the customer takes the next photo in the meantime. */
export function photosReceived({ photosAccepted, analysing }: PhotoCount): number {
  return photosAccepted + Number(analysing);
}
