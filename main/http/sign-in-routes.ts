import type { FastifyInstance, FastifyReply } from "fastify";
import { PasswordChange } from "../contract/team.ts";
import { Credentials, FirstRun, type SignInState } from "../contract/terminal.ts";
import { recordAudit } from "../store/audit.ts";
import { readShop } from "../store/shop.ts";
import {
  completeFirstRun,
  hasManager,
  SIGN_IN_MS,
  type SignIn,
  type StaffMember,
  signIn,
  signOut,
} from "../store/staff.ts";
import { changeOwnPassword } from "../store/staff-changes.ts";
import { requireSignIn, STAFF_COOKIE, STAFF_LISTENER_COOKIE, signedInStaff } from "./access.ts";
import { errorsOf, HttpError, parse } from "./errors.ts";
import { rememberSignIn, signInSource } from "./known-browser.ts";
import { requireSameOrigin } from "./origin.ts";
import { tryPassword } from "./passwords.ts";
import type { Terminal } from "./terminal.ts";

function isLocale(tag: string): boolean {
  try {
    return Intl.getCanonicalLocales(tag).length === 1;
  } catch {
    return false;
  }
}

/** Every screen would fail to write an amount in a malformed locale. */
const CheckedFirstRun = FirstRun.refine(({ locale }) => isLocale(locale), {
  path: ["locale"],
  message: "Use a BCP 47 tag, such as en-GB",
});

const passwordError = errorsOf({ "wrong-password": [403, "Your current password is wrong."] });

const LOOPBACK_ADDRESS = /^(127\.|::ffff:127\.|::1$)/;

export function signInRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { store, now } = terminal;

  async function stateOf(member: StaffMember | null): Promise<SignInState> {
    if (!member) return { status: (await hasManager(store.db)) ? "signed-out" : "first-run" };
    const { name, currency, locale, timeZone } = await readShop(store.db);
    return {
      status: "signed-in",
      shop: { name, currency, locale, timeZone },
      staff: { name: member.name, role: member.role },
    };
  }

  function welcome(reply: FastifyReply, { member, token }: SignIn): Promise<SignInState> {
    reply.setCookie(STAFF_COOKIE, token, { ...STAFF_LISTENER_COOKIE, maxAge: SIGN_IN_MS / 1000 });
    rememberSignIn(reply, member.name);
    return stateOf(member);
  }

  app.get("/api/v1/sign-in", async (request) => stateOf(await signedInStaff(terminal, request)));

  app.post("/api/v1/first-run", async (request, reply) => {
    requireSameOrigin(request);
    if (!LOOPBACK_ADDRESS.test(request.ip)) throw new HttpError("wrong-host");
    if (await hasManager(store.db)) throw new HttpError("already-set-up");
    const signedIn = await completeFirstRun(store.db, parse(CheckedFirstRun, request.body), now());
    if (!signedIn) throw new HttpError("already-set-up");
    return welcome(reply, signedIn);
  });

  app.post("/api/v1/sign-in", async (request, reply) => {
    requireSameOrigin(request);
    const credentials = parse(Credentials, request.body);
    const member = await tryPassword(
      terminal,
      credentials,
      signInSource(request, credentials.name),
    );
    const signedIn = member && (await signIn(store.db, member, now()));
    if (signedIn) return welcome(reply, signedIn);
    // The name is left out, because people type passwords into that field.
    await recordAudit(store.db, {
      event: { type: "sign-in-refused" },
      actor: "nobody",
      atMs: now(),
    });
    throw new HttpError("wrong-credentials");
  });

  app.post("/api/v1/password", async (request, reply) => {
    const member = await requireSignIn(terminal, request);
    const { current, password } = parse(PasswordChange, request.body);
    const actor = `staff:${member.id}` as const;
    if (!(await tryPassword(terminal, { name: member.name, password: current }, actor))) {
      const event = { type: "password-change-refused" } as const;
      await recordAudit(store.db, { event, actor, atMs: now() });
      throw passwordError("wrong-password");
    }
    const changed = await changeOwnPassword(store.db, member, password, now());
    // The change has ended every sign-in of theirs, so this browser gets a new one.
    const signedIn = changed && (await signIn(store.db, changed, now()));
    if (!signedIn) throw new HttpError("unauthorised");
    return welcome(reply, signedIn);
  });

  app.post("/api/v1/sign-out", async (request, reply) => {
    requireSameOrigin(request);
    const token = request.cookies[STAFF_COOKIE];
    if (token) await signOut(store.db, token, now());
    reply.clearCookie(STAFF_COOKIE, STAFF_LISTENER_COOKIE);
    return stateOf(null);
  });
}
