import { createReadStream, createWriteStream } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { create, WriteEntry } from "tar";
import { OWNER_ONLY } from "../store/data-folder.ts";
import type { Lock } from "./encryption.ts";
import { MANIFEST_FILE, type Manifest } from "./manifest.ts";

function* entriesOf(workDir: string, manifest: Manifest): Generator<WriteEntry> {
  const common = { mode: OWNER_ONLY, mtime: new Date(manifest.takenAtMs) };
  // First, so that a restore knows what to expect before it writes anything.
  yield new WriteEntry({ ...common, path: MANIFEST_FILE }, JSON.stringify(manifest, null, 2));
  for (const { path, bytes: size } of manifest.files)
    yield new WriteEntry({ ...common, path, size }, createReadStream(join(workDir, path)));
}

/** Streams the archive to the disk, and syncs it. */
export async function pack(
  workDir: string,
  manifest: Manifest,
  lock: Lock | null,
  to: string,
): Promise<void> {
  const archive = create({ strict: true }, [entriesOf(workDir, manifest)]);
  const bytes = lock ? await (await import("./encryption.ts")).encrypt(archive, lock) : archive;
  await pipeline(bytes, createWriteStream(to, { flags: "wx", mode: OWNER_ONLY, flush: true }));
}
