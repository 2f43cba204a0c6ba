import type { CookieSerializeOptions } from "@fastify/cookie";
import type { FastifyRequest } from "fastify";
import { findApiKeyId } from "../store/api-keys.ts";
import type { Actor } from "../store/events.ts";
import { findKiosk, type Kiosk } from "../store/kiosks.ts";
import { findSignedIn, type StaffMember } from "../store/staff.ts";
import { HttpError } from "./errors.ts";
import type { Terminal } from "./terminal.ts";

export const STAFF_COOKIE = "grainpass-staff";
export const KIOSK_COOKIE = "grainpass-kiosk";
export const STAFF_LISTENER_COOKIE: CookieSerializeOptions = {
  httpOnly: true,
  sameSite: "strict",
  path: "/api/",
};

const LOOPBACK_HOST = /^(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d{1,5})?$/i;

/** A page elsewhere can point its own name at 127.0.0.1, but cannot hide that name. */
export function requireLoopbackHost(request: FastifyRequest): void {
  if (!LOOPBACK_HOST.test(request.headers.host ?? "")) throw new HttpError("wrong-host");
}

/** SameSite is not enough here, since every port of 127.0.0.1 is the same site. */
export function requireSameOrigin(request: FastifyRequest): void {
  if (request.method === "GET" || request.method === "HEAD") return;
  const { origin, host, "sec-fetch-site": site } = request.headers;
  const same =
    site === undefined ? origin === `${request.protocol}://${host}` : site === "same-origin";
  if (!same) throw new HttpError("cross-origin");
}

export async function signedInStaff(
  { store, now }: Terminal,
  request: FastifyRequest,
): Promise<StaffMember | null> {
  const token = request.cookies[STAFF_COOKIE];
  return token ? findSignedIn(store.db, token, now()) : null;
}

/** Till software with a key, or a person who is signed in. */
export async function requireStaff(terminal: Terminal, request: FastifyRequest): Promise<Actor> {
  const { authorization } = request.headers;
  if (authorization !== undefined) {
    const key = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
    const keyId = key && (await findApiKeyId(terminal.store.db, key));
    if (!keyId) throw new HttpError("unauthorised");
    return `key:${keyId}`;
  }
  const member = await signedInStaff(terminal, request);
  if (!member) throw new HttpError("unauthorised");
  requireSameOrigin(request);
  return `staff:${member.id}`;
}

export async function requireKiosk({ store }: Terminal, request: FastifyRequest): Promise<Kiosk> {
  const token = request.cookies[KIOSK_COOKIE];
  const kiosk = token ? await findKiosk(store.db, token) : null;
  if (!kiosk) throw new HttpError("kiosk-not-paired");
  requireSameOrigin(request);
  return kiosk;
}
