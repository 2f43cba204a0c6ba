import type { ServerOptions } from "node:http";
import type { ServerOptions as HttpsOptions } from "node:https";
import type { AddressInfo } from "node:net";
import type { FastifyInstance, FastifyReply, FastifyRequest, FastifyServerOptions } from "fastify";
import { secureContextOf, type TlsIdentity } from "../network/identity.ts";
import type { Sharing } from "../sessions/failure-rate.ts";
import type { Log } from "../store/events.ts";
import { isDatabaseLost } from "../store/postgres/lost.ts";
import { outsideShops } from "../store/shop-scope.ts";
import { errorCode, StartupError } from "../store/startup-error.ts";
import { refuseConnection } from "./client-errors.ts";
import { Door } from "./door.ts";
import { type ErrorCode, HttpError } from "./errors.ts";
import type { IsProxy } from "./forwarding.ts";
import {
  type ConnectionLimits,
  MAX_REQUESTS_PER_CONNECTION,
  SILENCE_MS,
  type TrafficLimits,
} from "./limits.ts";
import { lingerAfterReply } from "./upload.ts";

const SECURITY_HEADERS = {
  "content-security-policy": [
    "default-src 'self'",
    "img-src 'self' blob: data:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ].join("; "),
  "cache-control": "no-store",
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
  // Under "no-referrer", browsers that lack Sec-Fetch-Site would send their own posts as Origin: null.
  "referrer-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "x-frame-options": "DENY",
} as const;

/** The longest that a browser will keep a cookie. */
export const LONG_COOKIE_SECONDS: number = 400 * 24 * 60 * 60;

export const LISTENER_OPTIONS: Pick<
  FastifyServerOptions,
  | "bodyLimit"
  | "connectionTimeout"
  | "maxRequestsPerSocket"
  | "clientErrorHandler"
  | "return503OnClosing"
  | "frameworkErrors"
  | "routerOptions"
> = {
  // For JSON. Photos are read by `receiveUpload`.
  bodyLimit: 16 * 1024,
  connectionTimeout: SILENCE_MS,
  maxRequestsPerSocket: MAX_REQUESTS_PER_CONNECTION,
  clientErrorHandler: refuseConnection,
  return503OnClosing: false,
  // A lane's name can take twelve characters for each of its own, once it is percent-encoded.
  routerOptions: { maxParamLength: 512 },
  frameworkErrors(_error: Error, _request: FastifyRequest, reply: FastifyReply): void {
    reply
      .headers(SECURITY_HEADERS)
      .code(400)
      .send({ code: "invalid-request", message: "The address is not valid." });
  },
};

export function headerTimeouts({ headersMs }: TrafficLimits): ServerOptions {
  // Node looks for late requests only every 30 s by itself.
  return { headersTimeout: headersMs, connectionsCheckingInterval: Math.ceil(headersMs / 10) };
}

export function tlsOptions(identity: TlsIdentity, limits: TrafficLimits): HttpsOptions {
  return {
    ...secureContextOf(identity),
    ...headerTimeouts(limits),
    handshakeTimeout: limits.headersMs,
  };
}

const DISK_FAILURE = /^SQLITE_(FULL|IOERR)/;
/** For a 503 whose end nobody knows. */
const RETRY_MS = 5_000;

/** The status of an error that Fastify raised over a bad request. */
function clientStatus(error: unknown): number | null {
  const status = error instanceof Error && "statusCode" in error ? Number(error.statusCode) : 0;
  return status >= 400 && status < 500 ? status : null;
}

function failureOf(error: unknown, onPostgres: boolean): ErrorCode {
  if (onPostgres && isDatabaseLost(error)) return "database-unavailable";
  return DISK_FAILURE.test(errorCode(error)) ? "cannot-save" : "internal-error";
}

/** What all listeners share: security headers, limits by address, and errors as `{code, message}`. */
export function harden(
  app: FastifyInstance,
  log: Log,
  connections: ConnectionLimits,
  sharing?: Sharing,
  isProxy?: IsProxy,
): void {
  app.decorate("door", new Door(app, connections, sharing, isProxy));
  app.addHook("onRequest", async (_request, reply) => {
    reply.headers(SECURITY_HEADERS);
  });
  app.addHook("onSend", async (_request, reply, payload) => lingerAfterReply(reply, payload));
  app.setNotFoundHandler(() => {
    throw new HttpError("not-found");
  });
  app.setErrorHandler((error, request, reply) => {
    const status = clientStatus(error);
    if (status && error instanceof Error) {
      return reply.code(status).send({ code: "invalid-request", message: error.message });
    }
    const failure = failureOf(error, sharing?.store.cluster !== undefined);
    const known = error instanceof HttpError ? error : new HttpError(failure);
    if (known !== error)
      log({ type: "request-failed", route: request.routeOptions.url ?? "", error });
    if (known.status === 429 || known.status === 503)
      reply.header("retry-after", Math.ceil((known.retryAfterMs ?? RETRY_MS) / 1000));
    // A kiosk that was opened meanwhile has nobody to reload it.
    if (known.code === "database-unavailable") reply.header("refresh", RETRY_MS / 1000);
    if (known.code === "too-slow") reply.header("connection", "close");
    if (known.code === "unauthorised") reply.header("www-authenticate", "Bearer");
    return reply
      .code(known.status)
      .send({ ...known.fields, code: known.code, message: known.message });
  });
}

/** `code` is the system's, and `option` the flag that chooses the port. */
export function cannotListen(
  code: string,
  host: string,
  port: number,
  option: string,
  hostOption: string = "--phone-host",
): StartupError {
  if (code === "EADDRINUSE") {
    return new StartupError(
      "port-in-use",
      `Port ${port} on ${host} is in use. Stop what uses it, or choose another with ${option}.`,
    );
  }
  const remedy =
    code === "EACCES"
      ? `Choose another port with ${option}.`
      : `Give ${hostOption} a name or address of this machine.`;
  return new StartupError(
    "cannot-listen",
    `Cannot listen on ${host}, port ${port} (${code}). ${remedy}`,
  );
}

/** Returns the port, which the system picks if `port` is 0. */
export async function listen(
  app: FastifyInstance,
  host: string,
  port: number,
  option: string,
): Promise<number> {
  await app.ready();
  await outsideShops(() => app.listen({ host, port })).catch((error: unknown) => {
    throw cannotListen(errorCode(error), host, port, option);
  });
  return (app.server.address() as AddressInfo).port;
}

/** Time for the replies under way to go out. */
const DRAIN_MS = 2_000;

export async function stopListening(app: FastifyInstance): Promise<void> {
  // A connection that falls idle after `close` would stay until its keep-alive ran out.
  const sweep = setInterval(() => app.server.closeIdleConnections(), 20);
  const cut = setTimeout(() => app.server.closeAllConnections(), DRAIN_MS);
  await app.close().finally(() => {
    clearInterval(sweep);
    clearTimeout(cut);
  });
}
