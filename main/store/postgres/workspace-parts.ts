import { randomUUID } from "node:crypto";
import { sql } from "kysely";
import type { Store } from "../open.ts";
import type { Db } from "../schema.ts";
import { seal, unseal } from "../sealing.ts";

/** The server sends bytes as hex, and reading so many holds the event loop for a millisecond or two. */
const PIECE_BYTES = 1024 * 1024;

/** Megabytes of an open session, which go when it ends. */
export interface Part {
  readonly id: string;
  readonly bytes: number;
}

function placeOf(sessionId: string, { id }: Part, piece: number): string {
  return `part ${sessionId} ${id} ${piece}`;
}

/** Outside the step's transaction, for which the shop's other tills would wait. */
export async function writePart(
  { db, keys }: Store,
  sessionId: string,
  { buffer, byteOffset, byteLength }: ArrayBufferView,
): Promise<Part> {
  const part = { id: randomUUID(), bytes: byteLength };
  const plain = new Uint8Array(buffer, byteOffset, byteLength);
  for (let piece = 0; piece * PIECE_BYTES < byteLength; piece++) {
    const slice = plain.subarray(piece * PIECE_BYTES, (piece + 1) * PIECE_BYTES);
    const sealed = await seal(keys.workspaces, placeOf(sessionId, part, piece), slice);
    await insertUnsynced(db, sessionId, part.id, piece, sealed);
  }
  return part;
}

/** It does not wait for the disk: the later commit that names the part syncs all that came before. */
async function insertUnsynced(
  db: Db,
  sessionId: string,
  id: string,
  piece: number,
  sealed: Buffer,
): Promise<void> {
  await sql`insert into workspace_parts (session_id, id, piece, sealed)
    select ${sessionId}, ${id}, ${piece}, ${sealed}
    from set_config('synchronous_commit', 'off', true)`.execute(db);
}

/** Rejects if a piece is missing or was changed. */
export async function readPart(
  { db, keys }: Store,
  sessionId: string,
  part: Part,
): Promise<SharedArrayBuffer> {
  const whole = new SharedArrayBuffer(part.bytes);
  const room = new SharedArrayBuffer(Math.min(part.bytes, PIECE_BYTES));
  for (let piece = 0; piece * PIECE_BYTES < part.bytes; piece++) {
    const row = await db
      .selectFrom("workspace_parts")
      .select("sealed")
      .where("session_id", "=", sessionId)
      .where("id", "=", part.id)
      .where("piece", "=", piece)
      .executeTakeFirst();
    if (!row) throw new Error("A piece of the session's evidence is missing.");
    const place = placeOf(sessionId, part, piece);
    const plain = await unseal(keys.workspaces, place, row.sealed, () => room);
    new Uint8Array(whole).set(plain, piece * PIECE_BYTES);
  }
  return whole;
}
