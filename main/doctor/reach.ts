import { get } from "node:http";
import { connect } from "node:tls";
import { errorCode } from "../store/startup-error.ts";

const ANSWER_MS = 5_000;

/** Null if /healthz says that all is well, else what went wrong. */
export function askHealth(host: string, port: number): Promise<string | null> {
  return new Promise((answered) => {
    const signal = AbortSignal.timeout(ANSWER_MS);
    get({ host, port, path: "/healthz", agent: false, signal }, (response) => {
      response.destroy();
      answered(response.statusCode === 200 ? null : `status ${response.statusCode}`);
    }).on("error", (error) => answered(signal.aborted ? "timed out" : errorCode(error)));
  });
}

/** Null if a TLS handshake completes. Nothing is sent, and the certificate has its own checks. */
export function shakeHands(host: string, port: number): Promise<string | null> {
  return new Promise((answered) => {
    const socket = connect({ host, port, rejectUnauthorized: false, timeout: ANSWER_MS });
    const end = (failure: string | null): void => {
      socket.destroy();
      answered(failure);
    };
    socket.on("secureConnect", () => end(null));
    socket.on("timeout", () => end("timed out"));
    socket.on("error", (error) => end(errorCode(error)));
  });
}
