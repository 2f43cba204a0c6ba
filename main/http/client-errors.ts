import { STATUS_CODES } from "node:http";
import type { Socket } from "node:net";
import { errorCode } from "../store/startup-error.ts";
import { type ErrorCode, HttpError } from "./errors.ts";

const CAUSES: Readonly<Record<string, ErrorCode>> = {
  ERR_HTTP_REQUEST_TIMEOUT: "too-slow",
  HPE_HEADER_OVERFLOW: "headers-too-large",
};

/** Answers a request that Node gave up on before any route could, and hangs up. */
export function refuseConnection(error: Error, socket: Socket): void {
  const cause = errorCode(error);
  // After a failed TLS handshake there is no way to answer.
  if (socket.writable && (cause.startsWith("HPE_") || cause in CAUSES)) {
    const { status, code, message } = new HttpError(CAUSES[cause] ?? "invalid-request");
    const body = JSON.stringify({ code, message });
    socket.write(
      `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nconnection: close\r\n` +
        `content-type: application/json\r\ncontent-length: ${Buffer.byteLength(body)}\r\n\r\n${body}`,
    );
  }
  socket.destroy();
}
