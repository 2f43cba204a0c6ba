import { isIPv4 } from "node:net";
import type { FastifyRequest } from "fastify";
import { HttpError } from "./errors.ts";

/** A Host header without its port. */
export function hostNameOf(host: string): string {
  return host.replace(/:\d{1,5}$/, "").toLowerCase();
}

/** A page elsewhere can point its own name at 127.0.0.1, but cannot hide that name. */
export function isLoopbackHost(host: string): boolean {
  const name = hostNameOf(host);
  return name === "localhost" || name === "[::1]" || (isIPv4(name) && name.startsWith("127."));
}

/** Whether a browser says that another origin's page made the request. Other clients say nothing. */
export function isFromElsewhere({ headers, protocol, host }: FastifyRequest): boolean {
  const { origin, "sec-fetch-site": site } = headers;
  // `none` is the person at the browser: a typed address, a bookmark or a scanned code.
  if (site !== undefined) return site !== "same-origin" && site !== "none";
  return origin !== undefined && origin !== `${protocol}://${host}`;
}

/**
 * A write by cookie must show where it comes from. SameSite is not enough here, since every port
 * of 127.0.0.1 is the same site.
 */
export function requireSameOrigin(request: FastifyRequest): void {
  if (request.method === "GET" || request.method === "HEAD") return;
  const { origin, "sec-fetch-site": site } = request.headers;
  const same =
    site === undefined
      ? origin === `${request.protocol}://${request.host}`
      : site === "same-origin";
  if (!same) throw new HttpError("cross-origin");
}
