import type { IncomingMessage } from "node:http";
import { finished, PassThrough } from "node:stream";
import type { FastifyReply } from "fastify";
import { MAX_PHOTO_BYTES } from "../contract/hints.ts";
import type { UploadBuffer } from "../sessions/intake.ts";
import type { Upload } from "../sessions/uploads.ts";
import { collectYoungGarbage } from "../workers/garbage.ts";
import { HttpError } from "./errors.ts";
import { MIN_UPLOAD_STEP_BYTES } from "./limits.ts";

const TOO_LARGE: Upload = { ok: false, problem: "too-many-bytes" };
/** Spent chunks are freed after so many bytes, or a large upload would be in memory twice. */
const SWEEP_BYTES = 2 * 1024 * 1024;
/** Time for a phone to finish sending a refused photo over slow Wi-Fi. */
const LINGER_MS = 30_000;

/** Null for a body that comes in chunks. Node has checked the header, and holds the body to it. */
export function declaredBytes({ headers }: IncomingMessage): number | null {
  return "transfer-encoding" in headers ? null : Number(headers["content-length"] ?? 0);
}

/**
 * Reads a photo into `buffer`, and stops as soon as it is known to be too large or too slow. Each chunk goes in
 * as it comes, since one copy of them all would stall the event loop.
 */
export function receiveUpload(
  request: IncomingMessage,
  buffer: UploadBuffer,
  stepMs: number,
): Promise<Upload> {
  if ((declaredBytes(request) ?? 0) > MAX_PHOTO_BYTES) return Promise.resolve(TOO_LARGE);
  const { promise, resolve, reject } = Promise.withResolvers<Upload>();
  let [length, lengthAtStep] = [0, 0];
  const pace = setInterval(() => {
    if (length - lengthAtStep < MIN_UPLOAD_STEP_BYTES) reject(new HttpError("too-slow"));
    lengthAtStep = length;
  }, stepMs);
  function take(chunk: Buffer): void {
    if (!buffer.append(chunk)) {
      request.off("data", take);
      resolve(TOO_LARGE);
      return;
    }
    length += chunk.length;
    if (length % SWEEP_BYTES < chunk.length) collectYoungGarbage();
  }
  const stopWatching = finished(request.on("data", take), (error) => {
    if (error) reject(new HttpError("upload-interrupted"));
    else resolve({ ok: true, bytes: buffer.filled() });
  });
  // The buffer goes to another upload next, so nothing more of this one may reach it.
  return promise.finally(() => {
    clearInterval(pace);
    stopWatching();
    request.off("data", take);
  });
}

/**
 * Closing a socket on unread data resets it, and the sender loses the reply. So a reply that comes
 * before the end of its request is sent whole at once, but ended only when the rest of the request
 * has been read and thrown away (RFC 9112, section 9.6).
 */
export function lingerAfterReply(reply: FastifyReply, payload: unknown): unknown {
  const request = reply.request.raw;
  const moreComes = declaredBytes(request) !== 0 && !request.complete && reply.statusCode !== 408;
  if (!moreComes || typeof payload !== "string") return payload;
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
