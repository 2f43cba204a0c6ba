import { MAX_PHOTO_BYTES } from "../contract/hints.ts";
import { noteLitter } from "../workers/litter.ts";
import { Spares } from "../workers/spares.ts";
import { MAX_UPLOAD_BYTES_HELD, MAX_UPLOADS, MAX_UPLOADS_PER_SESSION } from "./limits.ts";
import { ok, type Result, refuse } from "./refusal.ts";

/** Enough for two lanes at once. */
const SPARE_UPLOADS = 2;
/** Buffers come in few sizes, so that one fits the next photo. */
const BUFFER_STEP_BYTES = 4 * 1024 * 1024;
/** About the time in which a photo is judged, and so makes room. */
const RETRY_MS = 2_000;

export interface UploadBuffer {
  /** False, with nothing added, if the chunk does not fit. */
  append(chunk: Uint8Array): boolean;
  /** What has come so far, in shared memory, which reaches a worker without a copy. */
  filled(): Uint8Array;
}

/** An upload's place in the queue, from its first byte to its verdict. */
export interface Place extends UploadBuffer {
  /** `reuse` only if no thread can still be at the bytes. */
  leave(fate: "reuse" | "drop"): Promise<void>;
}

/** Bounds the uploads that are arriving, waiting or in analysis, by number and by bytes. */
export class Intake {
  readonly #spares = new Spares(SPARE_UPLOADS);
  readonly #bySession = new Map<string, number>();
  #uploads = 0;
  #heldBytes = 0;

  get uploads(): number {
    return this.#uploads;
  }

  /** An upload that does not declare its length is given room for the largest. */
  admit(sessionId: string, declaredBytes: number | null): Result<Place> {
    const own = this.#bySession.get(sessionId) ?? 0;
    if (own >= MAX_UPLOADS_PER_SESSION) return refuse("photo-in-progress", RETRY_MS);
    const wantedBytes = declaredBytes ?? MAX_PHOTO_BYTES;
    // One that declares too much is refused unread.
    const length = wantedBytes > MAX_PHOTO_BYTES ? 0 : wantedBytes;
    const roomBytes = Math.ceil(length / BUFFER_STEP_BYTES) * BUFFER_STEP_BYTES;
    // Half is kept for sessions that have no upload yet, so that a few cannot crowd the rest out.
    const share = own === 0 ? 1 : 0.5;
    const full =
      this.#uploads >= share * MAX_UPLOADS ||
      this.#heldBytes + roomBytes > share * MAX_UPLOAD_BYTES_HELD;
    if (full) return refuse("busy", RETRY_MS);

    const bytes = new Uint8Array(this.#spares.take(roomBytes), 0, length);
    this.#count(sessionId, 1);
    this.#heldBytes += roomBytes;
    let used = 0;
    return ok({
      append(chunk): boolean {
        if (used + chunk.length > length) return false;
        bytes.set(chunk, used);
        used += chunk.length;
        return true;
      },
      filled: () => bytes.subarray(0, used),
      leave: async (fate): Promise<void> => {
        this.#count(sessionId, -1);
        if (fate === "reuse") await this.#spares.give(bytes.subarray(0, used));
        else noteLitter(used);
        this.#heldBytes -= roomBytes;
      },
    });
  }

  #count(sessionId: string, change: number): void {
    this.#uploads += change;
    const own = (this.#bySession.get(sessionId) ?? 0) + change;
    if (own > 0) this.#bySession.set(sessionId, own);
    else this.#bySession.delete(sessionId);
  }
}
