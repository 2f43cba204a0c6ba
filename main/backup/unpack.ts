import { createHash } from "node:crypto";
import { createWriteStream } from "node:fs";
import { type FileHandle, mkdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { entries, type ReadEntry } from "tar";
import { OWNER_ONLY } from "../store/data-folder.ts";
import { MIGRATIONS } from "../store/migrations.ts";
import { requireSpace } from "./disk.ts";
import { AGE_SIGNATURE, decrypt } from "./encryption.ts";
import { BackupError, readError, writeError } from "./error.ts";
import {
  damaged,
  MANIFEST_FILE,
  MAX_MANIFEST_BYTES,
  type Manifest,
  newer,
  notABackup,
  parseManifest,
} from "./manifest.ts";

/** Ten times the header of an encrypted backup. */
const START_BYTES = 8192;

export interface Archive {
  readonly manifest: Manifest;
  /** The entries after the manifest. */
  readonly rest: AsyncIterable<ReadEntry>;
}

/** Reads as far as the manifest, and writes nothing. It asks for a passphrase only if it needs one. */
export async function openArchive(
  file: FileHandle,
  askPassphrase: () => Promise<string>,
): Promise<Archive> {
  const { buffer, bytesRead } = await file.read(Buffer.alloc(START_BYTES), 0, START_BYTES, 0);
  const start = buffer.subarray(0, bytesRead);
  const stored = Readable.toWeb(file.createReadStream({ start: 0 })) as ReadableStream<Uint8Array>;
  const encrypted = start.toString("latin1").startsWith(AGE_SIGNATURE);
  const plain = encrypted ? await decrypt(stored, start, await askPassphrase()) : stored;
  const rest = entries(plain, { strict: true });
  const first = (await rest.next().catch(() => null))?.value;
  if (first?.path !== MANIFEST_FILE || first.size > MAX_MANIFEST_BYTES) throw notABackup();
  const manifest = parseManifest(await first.text().catch(() => ""));
  if (manifest.schema > MIGRATIONS.length)
    throw newer("schema", manifest.schema, MIGRATIONS.length);
  return { manifest, rest };
}

/** Returns the entry's checksum. */
async function save(entry: ReadEntry, path: string, signal: AbortSignal): Promise<string> {
  const hash = createHash("sha256");
  async function* hashed(): AsyncGenerator<Uint8Array> {
    for await (const chunk of entry.body) {
      hash.update(chunk);
      yield chunk;
    }
  }
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  const file = createWriteStream(path, { flags: "wx", mode: OWNER_ONLY, flush: true });
  await pipeline(hashed, file, { signal });
  return hash.digest("hex");
}

function explain(error: unknown, workDir: string): unknown {
  if (error instanceof BackupError) return error;
  const syscall = error instanceof Error && "syscall" in error ? error.syscall : null;
  if (syscall === "read") return readError(error, "the backup");
  return syscall ? writeError(error, dirname(workDir)) : damaged("it is cut short or was changed");
}

/** Writes out the files that the manifest lists, all of them and nothing else. */
export async function unpack(
  { manifest, rest }: Archive,
  workDir: string,
  signal: AbortSignal,
): Promise<void> {
  await requireSpace(
    dirname(workDir),
    manifest.files.reduce((sum, { bytes }) => sum + bytes, 0),
  );
  const awaited = new Map(manifest.files.map((file) => [file.path, file]));
  try {
    for await (const entry of rest) {
      const listed = awaited.get(entry.path);
      if (!listed || entry.type !== "File")
        throw damaged(`it should not hold ${JSON.stringify(entry.path)}`);
      const same =
        entry.size === listed.bytes &&
        (await save(entry, join(workDir, listed.path), signal)) === listed.sha256;
      if (!same) throw damaged(`${listed.path} does not match its checksum`);
      awaited.delete(listed.path);
    }
  } catch (error) {
    signal.throwIfAborted();
    throw explain(error, workDir);
  }
  const [missing] = awaited.keys();
  if (missing) throw damaged(`it ends before ${missing}`);
}
