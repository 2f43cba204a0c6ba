import { Mutex, Semaphore } from "async-mutex";
import { LARGE_PHOTO_PIXELS, ORDINARY_PHOTOS_PIXELS } from "./limits.ts";

/**
 * Bounds the decoded pixels of all lanes together. Large photos take turns among themselves, so
 * that an ordinary one never queues behind them.
 */
export class PixelBudget {
  readonly #large = new Mutex();
  readonly #ordinary = new Semaphore(ORDINARY_PHOTOS_PIXELS / 1e6);

  spend<T>(weightPixels: number, work: () => Promise<T>): Promise<T> {
    if (weightPixels > LARGE_PHOTO_PIXELS) return this.#large.runExclusive(work);
    // The semaphore keeps a list for each unit of weight, so it counts in megapixels.
    return this.#ordinary.runExclusive(work, Math.max(1, Math.ceil(weightPixels / 1e6)));
  }
}
