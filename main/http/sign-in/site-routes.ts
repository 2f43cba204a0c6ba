import type { FastifyInstance, FastifyRequest } from "fastify";
import { type SiteSignIn, StartSiteSignIn } from "../../contract/sign-in.ts";
import { startSignIn } from "../../sign-in/start.ts";
import { readSignIn, step } from "../../sign-in/step.ts";
import { heldView, signerName } from "../../sign-in/views.ts";
import { findEnrolledCustomer } from "../../store/accounts.ts";
import type { Actor } from "../../store/events.ts";
import { isElsewhere } from "../../store/shop-customers.ts";
import type { SignInRecord } from "../../store/sign-in/records.ts";
import { readSignInSettings } from "../../store/sign-in/settings.ts";
import { requireStaff } from "../access.ts";
import { HttpError, parse } from "../errors.ts";
import { longPoll } from "../long-poll.ts";
import type { BySessionId } from "../session-routes.ts";
import type { Terminal } from "../terminal.ts";

/** Each module is this many pixels wide, which makes the code about 260. */
const CODE_SCALE = 8;

/** For the server of the shop's own web site. */
export function siteRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { registry, store, analyst, courier, now } = terminal;

  async function requireKey(request: FastifyRequest): Promise<Actor> {
    const actor = await requireStaff(terminal, request);
    if (!actor.startsWith("key:")) throw new HttpError("not-allowed");
    return actor;
  }

  /** Another key, such as a till's, must not see the code. */
  async function requireOwn(request: FastifyRequest<BySessionId>): Promise<SignInRecord> {
    const actor = await requireKey(request);
    const record = await readSignIn(registry, request.params.id);
    if (record?.signer.place === "site" && record.signer.askedBy === actor) return record;
    throw new HttpError("unknown-sign-in");
  }

  async function view(record: SignInRecord | null): Promise<SiteSignIn> {
    if (!record) throw new HttpError("unknown-sign-in");
    const { id, host } = record;
    const account = await signerName(store.db, record);
    return { id, account, ...heldView(record, store.keys, now()), host };
  }

  app.post("/api/v1/site-sign-ins", async (request, reply) => {
    const askedBy = await requireKey(request);
    const { account, mail = true } = parse(StartSiteSignIn, request.body);
    if ((await readSignInSettings(store.db)).siteHosts.length === 0)
      throw new HttpError("no-site-hosts");
    const customer = await findEnrolledCustomer(store.db, account);
    if (!customer) throw new HttpError("unknown-account");
    // The shop's mail server would learn the address of another shop's customer.
    const email = (await isElsewhere(store.db, customer)) ? null : customer.email;
    const record = await startSignIn(registry, {
      signer: { place: "site", accountId: customer.id, askedBy },
      holder: null,
      wantsMail: mail && email !== null,
    });
    courier.deliver(record, email);
    analyst.expectWindow?.();
    reply.code(201).header("location", `/api/v1/site-sign-ins/${record.id}`);
    return view(record);
  });

  app.get<BySessionId>("/api/v1/site-sign-ins/:id", async (request, reply) => {
    const { id } = await requireOwn(request);
    await longPoll(terminal, reply, `sign-in:${id}`, () => readSignIn(registry, id));
    return view(await requireOwn(request));
  });

  app.get<BySessionId>("/api/v1/site-sign-ins/:id/code.png", async (request, reply) => {
    const { code } = heldView(await requireOwn(request), store.keys, now());
    if (code === null) throw new HttpError("no-code");
    const { toBuffer } = await import("qrcode");
    return reply.type("image/png").send(await toBuffer(code, { scale: CODE_SCALE }));
  });

  app.post<BySessionId>("/api/v1/site-sign-ins/:id/cancel", async (request) => {
    const { id } = await requireOwn(request);
    const input = { type: "cancelled", reason: "abandoned" } as const;
    return view(await step(registry, id, input, await requireKey(request)));
  });
}
