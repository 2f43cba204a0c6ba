type Undo = () => void | Promise<void>;

/** Undoes a start-up in reverse order. Node 22 has no `AsyncDisposableStack` to do this. */
export class Cleanup {
  readonly #steps: Undo[] = [];
  #running: Promise<void> | null = null;

  defer(undo: Undo): void {
    this.#steps.push(undo);
  }

  /** Runs every step once, however often it is called, and then rejects if one of them failed. */
  run(): Promise<void> {
    this.#running ??= this.#undoAll();
    return this.#running;
  }

  async #undoAll(): Promise<void> {
    const errors: unknown[] = [];
    for (const undo of this.#steps.toReversed()) {
      try {
        await undo();
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 0) throw errors[0];
  }
}
