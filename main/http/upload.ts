import type { IncomingMessage } from "node:http";
import { finished, PassThrough } from "node:stream";
import type { FastifyReply } from "fastify";
import { MAX_PHOTO_BYTES } from "../contract/hints.ts";
import type { Upload } from "../sessions/photos.ts";
import { HttpError } from "./errors.ts";

const TOO_LARGE: Upload = { ok: false, problem: "too-many-bytes" };
/** Time for a phone to finish sending a refused photo over slow Wi-Fi. */
const LINGER_MS = 30_000;

/** Reads a photo into memory, and stops as soon as it is known to be too large. */
export async function receiveUpload(request: IncomingMessage): Promise<Upload> {
  if (Number(request.headers["content-length"]) > MAX_PHOTO_BYTES) return TOO_LARGE;
  const chunks: Buffer[] = [];
  let length = 0;
  try {
    for await (const chunk of request.iterator({
      destroyOnReturn: false,
    }) as AsyncIterable<Buffer>) {
      length += chunk.length;
      if (length > MAX_PHOTO_BYTES) return TOO_LARGE;
      chunks.push(chunk);
    }
  } catch {
    throw new HttpError("upload-interrupted");
  }
  // Shared memory reaches a worker without another copy.
  const bytes = new Uint8Array(new SharedArrayBuffer(length));
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return { ok: true, bytes };
}

/**
 * Closing a socket on unread data resets it, and the sender loses the reply. So a reply that comes
 * before the end of its request is sent whole at once, but ended only when the rest of the request
 * has been read and thrown away (RFC 9112, section 9.6).
 */
export function lingerAfterReply(reply: FastifyReply, payload: unknown): unknown {
  const request = reply.request.raw;
  const hasBody =
    Number(request.headers["content-length"]) > 0 || "transfer-encoding" in request.headers;
  if (!hasBody || request.complete || typeof payload !== "string") return payload;
  const body = new PassThrough();
  reply.header("content-length", Buffer.byteLength(payload));
  body.write(payload);
  const timer = setTimeout(() => request.destroy(), LINGER_MS).unref();
  finished(request.resume(), () => {
    clearTimeout(timer);
    body.end();
  });
  return body;
}
