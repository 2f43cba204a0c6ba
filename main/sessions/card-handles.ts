import { randomUUID } from "node:crypto";
import type { CardDigest } from "../store/cards.ts";
import type { Awaitable } from "./lane-board.ts";

/** Long enough to ask the customer who they are, and to type it. */
export const HANDLE_MS = 300_000;
const MAX_HANDLES = 1000;

/** Lets a page speak of a card whose number and hash it never gets. */
export interface CardHandles {
  issue(card: CardDigest, nowMs: number): Awaitable<string>;
  find(handle: string, nowMs: number): Awaitable<CardDigest | null>;
  spend(handle: string): Awaitable<void>;
}

/** A restart forgets them all. */
export class MemoryCardHandles implements CardHandles {
  readonly #cards = new Map<string, { readonly card: CardDigest; readonly untilMs: number }>();

  issue(card: CardDigest, nowMs: number): string {
    // Oldest first.
    for (const [handle, { untilMs }] of this.#cards) {
      if (nowMs < untilMs && this.#cards.size < MAX_HANDLES) break;
      this.#cards.delete(handle);
    }
    const handle = randomUUID();
    this.#cards.set(handle, { card, untilMs: nowMs + HANDLE_MS });
    return handle;
  }

  find(handle: string, nowMs: number): CardDigest | null {
    const found = this.#cards.get(handle);
    return found && nowMs < found.untilMs ? found.card : null;
  }

  spend(handle: string): void {
    this.#cards.delete(handle);
  }
}
