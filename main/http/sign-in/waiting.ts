import type { CookieSerializeOptions } from "@fastify/cookie";
import type { FastifyReply, FastifyRequest } from "fastify";
import type { OfficeSignIn } from "../../contract/sign-in.ts";
import type { SignInState } from "../../contract/terminal.ts";
import { COLLECT_MS, SIGN_IN_WAIT_MS } from "../../sign-in/limits.ts";
import { startSignIn } from "../../sign-in/start.ts";
import { readSignIn } from "../../sign-in/step.ts";
import { heldView } from "../../sign-in/views.ts";
import { newToken } from "../../store/hashing.ts";
import { findStaffPhone } from "../../store/sign-in/phones.ts";
import { findSignInByHolder, type SignInRecord } from "../../store/sign-in/records.ts";
import type { StaffMember } from "../../store/staff.ts";
import { STAFF_LISTENER_COOKIE } from "../access.ts";
import type { Terminal } from "../terminal.ts";
import { isTrustedBrowser } from "./trusted-browser.ts";

/** Held by the browser that gave the password. It opens nothing but that sign-in's own routes. */
export const WAITING_COOKIE = "grainpass-waiting";
export const WAITING_COOKIE_OPTIONS: CookieSerializeOptions = {
  ...STAFF_LISTENER_COOKIE,
  path: "/api/v1/sign-in",
};

export function staffIdOf({ signer }: SignInRecord): string {
  if (signer.place !== "office") throw new Error("A browser holds a web site's sign-in.");
  return signer.staffId;
}

export async function findHeld(
  { store, registry }: Terminal,
  request: FastifyRequest,
): Promise<SignInRecord | null> {
  const holder = request.cookies[WAITING_COOKIE];
  const record = holder ? await findSignInByHolder(store.db, holder) : null;
  return record && readSignIn(registry, record.id);
}

export async function officeView(
  { store, now }: Terminal,
  request: FastifyRequest,
  record: SignInRecord,
): Promise<OfficeSignIn> {
  const phone = await findStaffPhone(store.db, staffIdOf(record));
  return {
    ...heldView(record, store.keys, now()),
    phoneEnrolled: phone !== null,
    browserTrusted: phone !== null && isTrustedBrowser(request, phone.id),
  };
}

/** For a right password that is not enough. */
export async function awaitPhoto(
  terminal: Terminal,
  reply: FastifyReply,
  { id: staffId, revision }: StaffMember,
): Promise<SignInState> {
  const { store, registry, analyst, courier } = terminal;
  const phone = await findStaffPhone(store.db, staffId);
  const [holder, email] = [newToken(), phone?.email ?? null];
  const signer = { place: "office", staffId, revision } as const;
  const record = await startSignIn(registry, { signer, holder, wantsMail: email !== null });
  courier.deliver(record, email);
  if (phone) analyst.expectWindow?.();
  const maxAge = (SIGN_IN_WAIT_MS + COLLECT_MS) / 1000;
  reply.code(202).setCookie(WAITING_COOKIE, holder, { ...WAITING_COOKIE_OPTIONS, maxAge });
  return { status: "photo-needed", signIn: await officeView(terminal, reply.request, record) };
}
