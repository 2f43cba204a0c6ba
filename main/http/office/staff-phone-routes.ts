import type { FastifyInstance, FastifyRequest } from "fastify";
import type { Session } from "../../contract/session.ts";
import { OwnMailChange, PhoneEnrolment, Reconfirmed } from "../../contract/sign-in-settings.ts";
import { cancel } from "../../sessions/answers.ts";
import type { SessionRecord } from "../../sessions/record.ts";
import { startStaffEnrolment } from "../../sessions/staff-enrolment.ts";
import { staffView } from "../../sessions/views.ts";
import { hashToken } from "../../store/hashing.ts";
import { removeStaffPhone, setSignInAddress } from "../../store/sign-in/phones.ts";
import { issueRecoveryCodes } from "../../store/sign-in/recovery-codes.ts";
import { readSignInSettings } from "../../store/sign-in/settings.ts";
import type { StaffMember } from "../../store/staff.ts";
import { requireOfficeMember, STAFF_COOKIE } from "../access.ts";
import { errorsOf, HttpError, parse, unwrap } from "../errors.ts";
import { pollSession } from "../long-poll.ts";
import { reconfirm } from "../passwords.ts";
import type { BySessionId } from "../session-routes.ts";
import { trustBrowser } from "../sign-in/trusted-browser.ts";
import type { Terminal } from "../terminal.ts";

const refusal = errorsOf({
  "no-office-hosts": [409, "A manager must first enter the office's address."],
  "no-phone": [404, "No phone is set up for signing in."],
});

const SIGN_IN = "/api/v1/office/sign-in";

function signInHash(request: FastifyRequest): string {
  return hashToken(request.cookies[STAFF_COOKIE] ?? "");
}

/** Managers and auditors look after their own phone. A manager can also remove anyone's. */
export function staffPhoneRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { store, registry, now } = terminal;
  const caller = (request: FastifyRequest): Promise<StaffMember> =>
    requireOfficeMember(terminal, request, "read");
  const confirmed = (member: StaffMember, password: string): Promise<void> =>
    reconfirm(terminal, member, password, "sign-in-change-refused");

  /** The one view with the link. Only the person who is enrolling gets it. */
  function view(session: SessionRecord): Session {
    const phoneUrl = terminal.phoneUrl(session.id);
    return { ...staffView(session, phoneUrl, now()), phoneUrl };
  }

  async function requireEnroller(request: FastifyRequest<BySessionId>): Promise<StaffMember> {
    const member = await caller(request);
    if ((await registry.find(request.params.id))?.staff?.id === member.id) return member;
    throw new HttpError("unknown-session");
  }

  app.post(`${SIGN_IN}/enrolments`, async (request, reply) => {
    const member = await caller(request);
    const { password, lane } = parse(PhoneEnrolment, request.body);
    if ((await readSignInSettings(store.db)).officeHosts.length === 0)
      throw refusal("no-office-hosts");
    await confirmed(member, password);
    const session = await startStaffEnrolment(registry, member, signInHash(request), lane);
    return reply.code(201).send(view(session));
  });

  app.get<BySessionId>(`${SIGN_IN}/enrolments/:id`, async (request, reply) => {
    await requireEnroller(request);
    const session = await pollSession(terminal, reply, request.params.id);
    await caller(request);
    return view(session);
  });

  app.post<BySessionId>(`${SIGN_IN}/enrolments/:id/cancel`, async (request) => {
    const actor = `staff:${(await requireEnroller(request)).id}` as const;
    return view(unwrap(await cancel(registry, request.params.id, "cancelled-by-staff", actor)));
  });

  app.put(`${SIGN_IN}/email`, async (request, reply) => {
    const member = await caller(request);
    const { password, email } = parse(OwnMailChange, request.body);
    await confirmed(member, password);
    if (!(await setSignInAddress(store.db, member.id, email, now()))) throw refusal("no-phone");
    return reply.code(204).send();
  });

  app.post(`${SIGN_IN}/recovery-codes`, async (request, reply) => {
    const member = await caller(request);
    await confirmed(member, parse(Reconfirmed, request.body).password);
    const issued = await issueRecoveryCodes(store, member.id, now());
    if (!issued) throw refusal("no-phone");
    trustBrowser(reply, issued.phoneId);
    return { codes: issued.codes };
  });

  app.post<{ Params: { staffId: string } }>(
    `${SIGN_IN}/staff/:staffId/remove-phone`,
    async (request, reply) => {
      const member = await caller(request);
      const { staffId } = request.params;
      if (staffId !== member.id && member.role !== "manager") throw new HttpError("not-allowed");
      await confirmed(member, parse(Reconfirmed, request.body).password);
      const actor = `staff:${member.id}` as const;
      const by = { actor, atMs: now(), keptHash: signInHash(request) };
      if (!(await removeStaffPhone(store.db, staffId, by))) throw refusal("no-phone");
      return reply.code(204).send();
    },
  );
}
