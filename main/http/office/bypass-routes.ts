import type { FastifyInstance } from "fastify";
import {
  type BypassCodeList,
  type IssuedBypassCode,
  NewBypassCode,
} from "../../contract/override.ts";
import { MAX_LIVE_BYPASS_CODES } from "../../contract/override-limits.ts";
import { issueBypassCode, listBypassCodes, revokeBypassCode } from "../../store/bypass-codes.ts";
import { readGuesses } from "../../store/guesses.ts";
import { isOwnCustomer } from "../../store/shop-customers.ts";
import { requireOffice } from "../access.ts";
import { errorsOf, parse } from "../errors.ts";
import { requireNameless } from "../stated-reason.ts";
import type { Terminal } from "../terminal.ts";
import {
  type ByCustomer,
  CUSTOMER,
  customerError,
  holdCustomer,
  requireCustomer,
} from "./customer-change.ts";

const PATH = `${CUSTOMER}/bypass-codes`;

const failure = errorsOf({
  "too-many-codes": [
    409,
    `This customer already has ${MAX_LIVE_BYPASS_CODES} codes that can be used. Revoke one first.`,
  ],
  "no-live-code": [409, "This code has already expired, or has been used up or revoked."],
});

export function bypassRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { store, now } = terminal;

  app.get<ByCustomer>(PATH, async (request): Promise<BypassCodeList> => {
    await requireOffice(terminal, request, "read");
    const { accountId } = request.params;
    if (!(await isOwnCustomer(store.db, accountId))) throw customerError("unknown-customer");
    const nowMs = now();
    const { waitMs } = await readGuesses(store.db, `bypass:${accountId}`, nowMs);
    const codes = await listBypassCodes(store.db, accountId, nowMs);
    return { codes, lockedUntilMs: waitMs > 0 ? nowMs + waitMs : null };
  });

  app.post<ByCustomer>(PATH, async (request, reply): Promise<IssuedBypassCode> => {
    const customer = await requireCustomer(terminal, request);
    const terms = parse(NewBypassCode, request.body);
    requireNameless(terms.reason, customer.name);
    const issued = await holdCustomer(terminal, customer, "keep", (change) =>
      issueBypassCode(store, terms, change),
    );
    if (!issued) throw failure("too-many-codes");
    reply.code(201);
    return issued;
  });

  app.delete<ByCustomer<"codeId">>(`${PATH}/:codeId`, async (request, reply) => {
    const customer = await requireCustomer(terminal, request);
    const revoked = await holdCustomer(terminal, customer, "keep", (change) =>
      revokeBypassCode(store.db, request.params.codeId, change),
    );
    if (!revoked) throw failure("no-live-code");
    return reply.code(204).send();
  });
}
