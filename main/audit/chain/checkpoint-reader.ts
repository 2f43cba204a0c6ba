import type { KeyObject } from "node:crypto";
import type { Store } from "../../store/open.ts";
import { checkpointsOf, type OpenLines } from "./checkpoint-store.ts";
import { evidenceKey } from "./evidence-key.ts";
import { CHAIN_START, type Checkpoint, type Header, type Point } from "./records.ts";
import { readSignedLine } from "./signed-line.ts";

/** Reads a log's checkpoints once, as far as they are sound. */
export class CheckpointReader {
  header: Header | null = null;
  /** These describe what has been read so far. */
  fault: "checkpoints-missing" | "checkpoints-damaged" | null = null;
  head: Point = CHAIN_START;
  bytes = 0;
  lines = 0;
  readonly #key: KeyObject;
  readonly #file: OpenLines | null;

  private constructor(key: KeyObject, file: OpenLines | null) {
    this.#key = key;
    this.#file = file;
  }

  static async open(store: Store, dataDir: string): Promise<CheckpointReader> {
    const file = await checkpointsOf(store, dataDir).open();
    const reader = new CheckpointReader(evidenceKey(store), file);
    try {
      reader.header = await reader.#next<Header>("grainpass-checkpoints");
    } catch (error) {
      await reader.close();
      throw error;
    }
    if (reader.header) reader.head = reader.header.anchor;
    else reader.fault = file ? "checkpoints-damaged" : "checkpoints-missing";
    return reader;
  }

  async *checkpoints(): AsyncGenerator<Checkpoint, void> {
    while (!this.fault) {
      const checkpoint = await this.#next<Checkpoint>("checkpoint");
      if (!checkpoint) return;
      const { epoch, afterSeq, seq, hash } = checkpoint;
      if (epoch !== this.header?.epoch || afterSeq !== this.head.seq) {
        this.fault = "checkpoints-damaged";
        return;
      }
      this.head = { seq, hash };
      yield checkpoint;
    }
  }

  async close(): Promise<void> {
    await this.#file?.close();
  }

  async #next<Signed extends Header | Checkpoint>(type: Signed["type"]): Promise<Signed | null> {
    const line = (await this.#file?.lines.next())?.value;
    if (!line?.whole) return null;
    const record = readSignedLine<Signed>(this.#key, type, line.bytes.toString());
    if (record) {
      this.bytes += line.bytes.length + 1;
      this.lines++;
    } else if ((await this.#file?.lines.next())?.value) {
      // Only the last line can be one that a power cut has spoilt.
      this.fault = "checkpoints-damaged";
    }
    return record;
  }
}

export { checkpointPath } from "./checkpoint-file.ts";
