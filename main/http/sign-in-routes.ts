import type { FastifyInstance, FastifyRequest } from "fastify";
import { PasswordChange } from "../contract/team.ts";
import {
  CheckedFirstRun,
  Credentials,
  type SignInPage,
  type SignInState,
} from "../contract/terminal.ts";
import { needsPhoto } from "../sign-in/office.ts";
import { recordAudit } from "../store/audit.ts";
import { readShop } from "../store/shop.ts";
import { currentShop, isFirstShop, isHomeShop } from "../store/shop-scope.ts";
import { completeFirstRun, hasManager, signIn, signOut } from "../store/staff.ts";
import { changeOwnPassword } from "../store/staff-changes.ts";
import { requireSignIn, STAFF_COOKIE, STAFF_LISTENER_COOKIE, signedInStaff } from "./access.ts";
import { HttpError, parse } from "./errors.ts";
import { isLocal, proxyTest } from "./forwarding.ts";
import { signInSource } from "./known-browser.ts";
import { requireSameOrigin } from "./origin.ts";
import { reconfirm, tryPassword } from "./passwords.ts";
import { signInState, welcome } from "./sign-in/state.ts";
import { isTerminalWindow, terminalPassRoutes } from "./sign-in/terminal-pass.ts";
import { awaitPhoto, findHeld, officeView } from "./sign-in/waiting.ts";
import { waitingRoutes } from "./sign-in/waiting-routes.ts";
import type { Terminal } from "./terminal.ts";

const THROUGH_PROXY =
  "A shop cannot be set up through a proxy. Open the verifier's own --port at 127.0.0.1, or in a chain use `grainpass shop add`.";
const BESIDE_PROXY =
  "This machine is a trusted proxy. Set the shop up with `grainpass shop add`, or on SQLite in a run without --trusted-proxy.";

export function signInRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { store, now } = terminal;

  async function stateOf(request: FastifyRequest): Promise<SignInState> {
    const member = await signedInStaff(terminal, request);
    const held = member ? null : await findHeld(terminal, request);
    if (held?.state !== "waiting" && held?.state !== "approved")
      return signInState(store.db, member);
    return { status: "photo-needed", signIn: await officeView(terminal, request, held) };
  }

  app.get("/api/v1/sign-in", async (request): Promise<SignInPage> => {
    const [state, id] = [await stateOf(request), currentShop()];
    if (id === undefined) return state;
    const { name, setUp } = await readShop(store.db);
    const maySetUp = isLocal(request) && isHomeShop(store);
    return {
      ...state,
      chainShop: { id, name: setUp ? name : null, first: isFirstShop(), maySetUp },
    };
  });

  app.post("/api/v1/first-run", async (request, reply) => {
    requireSameOrigin(request);
    if (!isLocal(request)) throw new HttpError("wrong-host", { message: THROUGH_PROXY });
    // A proxy on this machine that sends no header of its own cannot be told from a browser here.
    if (proxyTest(terminal.proxy)(request.socket.remoteAddress))
      throw new HttpError("wrong-host", { message: BESIDE_PROXY });
    if (await hasManager(store.db)) throw new HttpError("already-set-up");
    // Whoever sits at one shop's terminal is a stranger to the others.
    if (!isHomeShop(store)) throw new HttpError("set-up-elsewhere");
    const signedIn = await completeFirstRun(store.db, parse(CheckedFirstRun, request.body), now());
    if (!signedIn) throw new HttpError("already-set-up");
    return welcome(store.db, reply, signedIn);
  });

  app.post("/api/v1/sign-in", async (request, reply) => {
    requireSameOrigin(request);
    const credentials = parse(Credentials, request.body);
    const member = await tryPassword(
      terminal,
      credentials,
      signInSource(request, credentials.name),
    );
    const guarded = member !== null && (await needsPhoto(store.db, member));
    if (guarded && !isTerminalWindow(terminal, request)) return awaitPhoto(terminal, reply, member);
    const by = guarded ? "terminal" : undefined;
    const signedIn = member && (await signIn(store.db, member, now(), by));
    if (signedIn) return welcome(store.db, reply, signedIn);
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
    await reconfirm(terminal, member, current, "password-change-refused");
    const changed = await changeOwnPassword(store.db, member, password, now());
    // The change has ended every sign-in of theirs, so this browser gets a new one.
    const signedIn = changed && (await signIn(store.db, changed, now()));
    if (!signedIn) throw new HttpError("unauthorised");
    return welcome(store.db, reply, signedIn);
  });

  app.post("/api/v1/sign-out", async (request, reply) => {
    requireSameOrigin(request);
    const token = request.cookies[STAFF_COOKIE];
    if (token) await signOut(store.db, token, now());
    reply.clearCookie(STAFF_COOKIE, STAFF_LISTENER_COOKIE);
    return signInState(store.db, null);
  });

  waitingRoutes(app, terminal);
  terminalPassRoutes(app, terminal);
}
