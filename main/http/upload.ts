import type { IncomingMessage } from "node:http";
import { finished, PassThrough } from "node:stream";
import type { FastifyReply } from "fastify";
import type { Upload } from "../sessions/photos.ts";
import { collectYoungGarbage } from "../workers/garbage.ts";
import { HttpError } from "./errors.ts";

const TOO_LARGE: Upload = { ok: false, problem: "too-many-bytes" };
/** Spent chunks are freed after so many bytes, or a large upload would be in memory twice. */
const SWEEP_BYTES = 8 * 1024 * 1024;
/** Time for a phone to finish sending a refused photo over slow Wi-Fi. */
const LINGER_MS = 30_000;

/**
 * Reads a photo into `bytes`, and stops as soon as it is known to be too large. Each chunk goes in
 * as it comes, since one copy of them all would stall the event loop.
 */
export async function receiveUpload(request: IncomingMessage, bytes: Uint8Array): Promise<Upload> {
  if (Number(request.headers["content-length"]) > bytes.length) return TOO_LARGE;
  let length = 0;
  try {
    for await (const chunk of request.iterator({
      destroyOnReturn: false,
    }) as AsyncIterable<Buffer>) {
      if (length + chunk.length > bytes.length) return TOO_LARGE;
      length += chunk.copy(bytes, length);
      if (length % SWEEP_BYTES < chunk.length) collectYoungGarbage();
    }
  } catch {
    throw new HttpError("upload-interrupted");
  }
  return { ok: true, bytes: bytes.subarray(0, length) };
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
