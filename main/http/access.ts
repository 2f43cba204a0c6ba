import type { CookieSerializeOptions } from "@fastify/cookie";
import type { FastifyRequest } from "fastify";
import type { StaffRole } from "../contract/terminal.ts";
import { findApiKeyId } from "../store/api-keys.ts";
import type { Actor } from "../store/events.ts";
import { findKiosk, type Kiosk } from "../store/kiosks.ts";
import { isFirstShop } from "../store/shop-scope.ts";
import { findSignedIn, type StaffMember } from "../store/staff.ts";
import { HttpError } from "./errors.ts";
import { requireSameOrigin } from "./origin.ts";
import type { Terminal } from "./terminal.ts";

export const STAFF_COOKIE = "grainpass-staff";
export const KIOSK_COOKIE = "grainpass-kiosk";
export const STAFF_LISTENER_COOKIE: CookieSerializeOptions = {
  httpOnly: true,
  sameSite: "strict",
  path: "/api/",
};

export async function signedInStaff(
  { store, now }: Terminal,
  request: FastifyRequest,
): Promise<StaffMember | null> {
  const token = request.cookies[STAFF_COOKIE];
  return token ? findSignedIn(store.db, token, now()) : null;
}

/** A person of any role. */
export async function requireSignIn(
  terminal: Terminal,
  request: FastifyRequest,
): Promise<StaffMember> {
  const member = await signedInStaff(terminal, request);
  if (!member) throw new HttpError("unauthorised");
  requireSameOrigin(request);
  request.server.door.welcome(request);
  return member;
}

async function requireRole(
  terminal: Terminal,
  request: FastifyRequest,
  roles: readonly StaffRole[],
): Promise<StaffMember> {
  const member = await requireSignIn(terminal, request);
  if (!roles.includes(member.role)) throw new HttpError("not-allowed");
  return member;
}

/** A manager, or to read also an auditor. A till's key opens nothing in the office. */
export function requireOfficeMember(
  terminal: Terminal,
  request: FastifyRequest,
  access: "read" | "manage",
): Promise<StaffMember> {
  return requireRole(terminal, request, access === "read" ? ["manager", "auditor"] : ["manager"]);
}

export async function requireOffice(
  terminal: Terminal,
  request: FastifyRequest,
  access: "read" | "manage",
): Promise<Actor> {
  return `staff:${(await requireOfficeMember(terminal, request, access)).id}`;
}

/** For what all shops of a chain share. */
export async function requireChainManager(
  terminal: Terminal,
  request: FastifyRequest,
): Promise<Actor> {
  const actor = await requireOffice(terminal, request, "manage");
  if (!isFirstShop()) throw new HttpError("first-shop-only");
  return actor;
}

/** Till software with a key, or a cashier or manager who is signed in. */
export async function requireStaff(terminal: Terminal, request: FastifyRequest): Promise<Actor> {
  const { authorization } = request.headers;
  if (authorization !== undefined) {
    const key = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
    const keyId = key && (await findApiKeyId(terminal.store.db, key));
    if (!keyId) throw await request.server.door.turnAway(request, "unauthorised");
    request.server.door.welcome(request);
    return `key:${keyId}`;
  }
  return `staff:${(await requireRole(terminal, request, ["manager", "cashier"])).id}`;
}

export async function requireKiosk({ store }: Terminal, request: FastifyRequest): Promise<Kiosk> {
  const token = request.cookies[KIOSK_COOKIE];
  const kiosk = token ? await findKiosk(store.db, token) : null;
  if (!kiosk) throw new HttpError("kiosk-not-paired");
  requireSameOrigin(request);
  request.server.door.welcome(request);
  return kiosk;
}
