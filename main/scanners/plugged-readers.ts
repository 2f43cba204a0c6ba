import type { Scan } from "./decoder.ts";
import { findReaders, type Reader } from "./find-readers.ts";
import type { Hid, HidConnection } from "./hid.ts";
import { REMEDY_FOR_FAULT, remedyForNoList, remedyForRefusal } from "./remedies.ts";

export interface Plugged {
  reader: Reader;
  remedy: string | null;
  lastScanAtMs: number | null;
}

interface Slot extends Plugged {
  connection: HidConnection | null;
}

interface Listener {
  now(): number;
  onScan(reader: Reader, scan: Scan): void;
  /** A reader came, went, failed or recovered. */
  onChange(): void;
  onError(error: unknown): void;
}

/** Keeps every reader open that is plugged in. No failure of a reader or of node-hid escapes it. */
export class PluggedReaders {
  readonly #hid: Hid;
  readonly #listener: Listener;
  readonly #slots = new Map<string, Slot>();
  #remedy: string | null = null;

  constructor(hid: Hid, listener: Listener) {
    this.#hid = hid;
    this.#listener = listener;
  }

  get all(): readonly Readonly<Plugged>[] {
    return [...this.#slots.values()];
  }

  /** Set while USB devices cannot be listed. */
  get remedy(): string | null {
    return this.#remedy;
  }

  /** Lists the devices once, and catches up with them. Calls must not overlap. */
  async look(): Promise<void> {
    const before = this.#summary();
    try {
      await this.#follow(await findReaders(this.#hid));
      this.#remedy = null;
    } catch (error) {
      if (this.#remedy === null) this.#listener.onError(error);
      this.#remedy = remedyForNoList(process.platform);
    }
    if (this.#summary() !== before) this.#listener.onChange();
  }

  close(): Promise<void> {
    return this.#follow([]);
  }

  #summary(): string {
    return JSON.stringify([this.#remedy, this.all.map(({ reader, remedy }) => [reader, remedy])]);
  }

  async #follow(readers: readonly Reader[]): Promise<void> {
    for (const [id, slot] of this.#slots) {
      if (readers.some((reader) => reader.id === id && reader.path === slot.reader.path)) continue;
      this.#slots.delete(id);
      await this.#release(slot);
    }
    for (const reader of readers) {
      const fresh = { reader, remedy: null, lastScanAtMs: null, connection: null };
      const slot: Slot = this.#slots.get(reader.id) ?? fresh;
      slot.reader = reader;
      if (!slot.connection) await this.#connect(slot);
      this.#slots.set(reader.id, slot);
    }
  }

  async #connect(slot: Slot): Promise<void> {
    const connection = await this.#hid.open(slot.reader.path).catch(() => null);
    slot.connection = connection;
    slot.remedy = connection ? null : remedyForRefusal(process.platform);
    // One to a connection, so that a part cut off by an unplug goes with it.
    const decode = slot.reader.newDecoder();
    connection?.on("error", () => {
      if (slot.connection !== connection) return;
      slot.remedy = REMEDY_FOR_FAULT;
      void this.#release(slot);
      this.#listener.onChange();
    });
    connection?.on("data", (report) => {
      const atMs = this.#listener.now();
      const scan = slot.connection === connection ? decode(report, atMs) : null;
      if (!scan) return;
      slot.lastScanAtMs = atMs;
      this.#listener.onScan(slot.reader, scan);
    });
  }

  async #release(slot: Slot): Promise<void> {
    const { connection } = slot;
    slot.connection = null;
    // A device that has gone may refuse to be closed.
    await connection?.close().catch(() => undefined);
  }
}
