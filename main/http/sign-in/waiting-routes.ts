import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { RecoveryEntry } from "../../contract/sign-in.ts";
import type { SignInState } from "../../contract/terminal.ts";
import { collect, tryRecoveryCode } from "../../sign-in/office.ts";
import { readSignIn, step } from "../../sign-in/step.ts";
import { findStaffPhone } from "../../store/sign-in/phones.ts";
import { forgetHolder, type SignInRecord } from "../../store/sign-in/records.ts";
import { errorsOf, parse } from "../errors.ts";
import { longPoll } from "../long-poll.ts";
import { requireSameOrigin } from "../origin.ts";
import type { Terminal } from "../terminal.ts";
import { signInState, welcome } from "./state.ts";
import { trustBrowser } from "./trusted-browser.ts";
import {
  findHeld,
  officeView,
  staffIdOf,
  WAITING_COOKIE,
  WAITING_COOKIE_OPTIONS,
} from "./waiting.ts";

const refusal = errorsOf({
  "no-sign-in": [401, "This browser has no sign-in under way. Enter your password again."],
  "not-approved": [403, "This sign-in has not been confirmed, or no longer holds."],
  "wrong-recovery-code": [403, "That code is wrong, used up, or not valid in this browser."],
});

const WAITING = "/api/v1/sign-in/photo";

/** For the browser whose password was right, while it waits for the photo. */
export function waitingRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { store, registry } = terminal;

  async function requireHeld(request: FastifyRequest): Promise<SignInRecord> {
    requireSameOrigin(request);
    const record = await findHeld(terminal, request);
    if (!record) throw refusal("no-sign-in");
    app.door.welcome(request);
    return record;
  }

  async function finish(reply: FastifyReply, { reason }: SignInRecord): Promise<SignInState> {
    const signedIn = await collect(terminal, reply.request.cookies[WAITING_COOKIE] ?? "");
    if (!signedIn) throw refusal("not-approved");
    const phone = await findStaffPhone(store.db, signedIn.member.id);
    if (phone && reason === "photo") trustBrowser(reply, phone.id);
    reply.clearCookie(WAITING_COOKIE, WAITING_COOKIE_OPTIONS);
    return welcome(store.db, reply, signedIn);
  }

  app.get(WAITING, async (request, reply) => {
    const { id } = await requireHeld(request);
    const record = await longPoll(terminal, reply, `sign-in:${id}`, () => readSignIn(registry, id));
    if (!record) throw refusal("no-sign-in");
    return officeView(terminal, request, record);
  });

  app.post(`${WAITING}/finish`, async (request, reply) =>
    finish(reply, await requireHeld(request)),
  );

  app.post(`${WAITING}/recovery-code`, async (request, reply) => {
    const held = await requireHeld(request);
    const { code: typed } = parse(RecoveryEntry, request.body);
    const { browserTrusted } = await officeView(terminal, request, held);
    const codeTry = { staffId: staffIdOf(held), typed, browserTrusted };
    const record = await tryRecoveryCode(registry, held.id, codeTry);
    if (record?.state === "approved") return finish(reply, record);
    throw refusal(record?.wrongCodes === held.wrongCodes ? "not-approved" : "wrong-recovery-code");
  });

  app.post(`${WAITING}/cancel`, async (request, reply) => {
    const held = await requireHeld(request);
    // The phone may just have approved, and no copy of the cookie may collect that.
    await forgetHolder(store.db, held.id);
    const input = { type: "cancelled", reason: "abandoned" } as const;
    await step(registry, held.id, input, `staff:${staffIdOf(held)}`);
    reply.clearCookie(WAITING_COOKIE, WAITING_COOKIE_OPTIONS);
    return signInState(store.db, null);
  });
}
