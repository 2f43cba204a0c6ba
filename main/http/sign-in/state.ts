import type { FastifyReply } from "fastify";
import type { SignInState } from "../../contract/terminal.ts";
import type { Db } from "../../store/schema.ts";
import { readShop } from "../../store/shop.ts";
import { hasManager, SIGN_IN_MS, type SignIn, type StaffMember } from "../../store/staff.ts";
import { STAFF_COOKIE, STAFF_LISTENER_COOKIE } from "../access.ts";
import { rememberSignIn } from "../known-browser.ts";
import { rememberShop } from "../shop-choice.ts";

export async function signInState(db: Db, member: StaffMember | null): Promise<SignInState> {
  if (!member) return { status: (await hasManager(db)) ? "signed-out" : "first-run" };
  const { name, currency, locale, timeZone } = await readShop(db);
  return {
    status: "signed-in",
    shop: { name, currency, locale, timeZone },
    staff: { name: member.name, role: member.role },
  };
}

export function welcome(db: Db, reply: FastifyReply, signIn: SignIn): Promise<SignInState> {
  const { member, token } = signIn;
  reply.setCookie(STAFF_COOKIE, token, { ...STAFF_LISTENER_COOKIE, maxAge: SIGN_IN_MS / 1000 });
  rememberShop(reply);
  rememberSignIn(reply, member.name);
  return signInState(db, member);
}
