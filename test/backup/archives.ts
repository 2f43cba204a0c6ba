import { createHash } from "node:crypto";
import { create, entries, WriteEntry } from "tar";

export type Files = Map<string, Buffer>;

export async function filesOf(archive: Uint8Array): Promise<Files> {
  const files: Files = new Map();
  for await (const entry of entries(archive))
    files.set(entry.path, Buffer.from(await entry.bytes()));
  return files;
}

export async function archiveOf(files: Files): Promise<Buffer> {
  const stream = create({ preservePaths: true }, [
    [...files].map(([path, body]) => new WriteEntry({ path }, body)),
  ]);
  return Buffer.from(await new Response(stream).arrayBuffer());
}

/** Makes the manifest agree with the files again, so that only a later check can find the fault. */
export function relisted(files: Files, changes: object = {}): Files {
  const listed = [...files].slice(1).map(([path, body]) => ({
    path,
    bytes: body.length,
    sha256: createHash("sha256").update(body).digest("hex"),
  }));
  const manifest = { ...JSON.parse(String(files.get("manifest.json"))), files: listed, ...changes };
  return new Map(files).set("manifest.json", Buffer.from(JSON.stringify(manifest)));
}
