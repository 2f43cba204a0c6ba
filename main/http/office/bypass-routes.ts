import type { FastifyInstance } from "fastify";
import {
  type BypassCodeList,
  type IssuedBypassCode,
  NewBypassCode,
} from "../../contract/override.ts";
import { MAX_LIVE_BYPASS_CODES } from "../../contract/override-limits.ts";
import { issueBypassCode, listBypassCodes, revokeBypassCode } from "../../store/bypass-codes.ts";
import { readGuesses } from "../../store/guesses.ts";
import { requireOffice } from "../access.ts";
import { errorsOf, parse } from "../errors.ts";
import { requireNameless } from "../stated-reason.ts";
import type { Terminal } from "../terminal.ts";

const PATH = "/api/v1/office/customers/:accountId/bypass-codes";

const failure = errorsOf({
  "unknown-customer": [404, "There is no such customer. They may have been erased."],
  "too-many-codes": [
    409,
    `This customer already has ${MAX_LIVE_BYPASS_CODES} codes that can be used. Revoke one first.`,
  ],
  "no-live-code": [409, "This code has already expired, or has been used up or revoked."],
});

interface ByAccount {
  Params: { accountId: string };
}

export function bypassRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { store, registry, now } = terminal;

  async function nameOf(accountId: string): Promise<string> {
    const account = await store.db
      .selectFrom("accounts")
      .select("name")
      .where("id", "=", accountId)
      .executeTakeFirst();
    if (!account) throw failure("unknown-customer");
    return account.name;
  }

  /** A change takes its turn with the account's purchases, and with its erasure. */
  async function inTurn<T>(accountId: string, change: (name: string) => Promise<T>): Promise<T> {
    return registry.withAccount(await nameOf(accountId), async () =>
      change(await nameOf(accountId)),
    );
  }

  app.get<ByAccount>(PATH, async (request): Promise<BypassCodeList> => {
    await requireOffice(terminal, request, "read");
    const { accountId } = request.params;
    await nameOf(accountId);
    const nowMs = now();
    const { waitMs } = await readGuesses(store.db, `bypass:${accountId}`, nowMs);
    const codes = await listBypassCodes(store.db, accountId, nowMs);
    return { codes, lockedUntilMs: waitMs > 0 ? nowMs + waitMs : null };
  });

  app.post<ByAccount>(PATH, async (request, reply): Promise<IssuedBypassCode> => {
    const actor = await requireOffice(terminal, request, "manage");
    const terms = parse(NewBypassCode, request.body);
    const { accountId } = request.params;
    const issued = await inTurn(accountId, (name) => {
      requireNameless(terms.reason, name);
      return issueBypassCode(store, terms, { accountId, actor, atMs: now() });
    });
    if (!issued) throw failure("too-many-codes");
    reply.code(201);
    return issued;
  });

  app.delete<ByAccount & { Params: { codeId: string } }>(
    `${PATH}/:codeId`,
    async (request, reply) => {
      const actor = await requireOffice(terminal, request, "manage");
      const { accountId, codeId } = request.params;
      const revoked = await inTurn(accountId, () =>
        revokeBypassCode(store.db, codeId, { accountId, actor, atMs: now() }),
      );
      if (!revoked) throw failure("no-live-code");
      return reply.code(204).send();
    },
  );
}
