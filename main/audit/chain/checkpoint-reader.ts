import type { KeyObject } from "node:crypto";
import { type FileHandle, open } from "node:fs/promises";
import { join } from "node:path";
import { errorCode } from "../../store/startup-error.ts";
import { type Line, readLines } from "./lines.ts";
import { CHAIN_START, type Checkpoint, type Header, type Point } from "./records.ts";
import { readSignedLine } from "./signed-line.ts";

/** One file holds all the evidence, so that a copy made at any moment is consistent. */
export function checkpointPath(dataDir: string): string {
  return join(dataDir, "audit", "checkpoints.jsonl");
}

/** Reads the file of checkpoints once, as far as it is sound. */
export class CheckpointReader {
  header: Header | null = null;
  /** These describe what has been read so far. */
  fault: "checkpoints-missing" | "checkpoints-damaged" | null = null;
  head: Point = CHAIN_START;
  bytes = 0;
  lines = 0;
  readonly #key: KeyObject;
  #file: FileHandle | undefined;
  #lines: AsyncGenerator<Line, void> | undefined;

  private constructor(key: KeyObject) {
    this.#key = key;
  }

  /** A file that is there but cannot be read is an error, since that proves nothing either way. */
  static async open(dataDir: string, key: KeyObject): Promise<CheckpointReader> {
    const reader = new CheckpointReader(key);
    try {
      reader.#file = await open(checkpointPath(dataDir));
      reader.#lines = readLines(reader.#file);
      reader.header = await reader.#next<Header>("grainpass-checkpoints");
      if (reader.header) reader.head = reader.header.anchor;
      else reader.fault = "checkpoints-damaged";
    } catch (error) {
      await reader.close();
      if (errorCode(error) !== "ENOENT") throw error;
      reader.fault = "checkpoints-missing";
    }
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
    const line = (await this.#lines?.next())?.value;
    if (!line?.whole) return null;
    const record = readSignedLine<Signed>(this.#key, type, line.bytes.toString());
    if (record) {
      this.bytes += line.bytes.length + 1;
      this.lines++;
    } else if ((await this.#lines?.next())?.value) {
      // Only the last line can be one that a power cut has spoilt.
      this.fault = "checkpoints-damaged";
    }
    return record;
  }
}
