import type { FastifyInstance, FastifyReply } from "fastify";
import { PairingCodeEntry } from "../contract/team.ts";
import { KioskPairing, type KioskState } from "../contract/terminal.ts";
import { FailureRate, type Rate } from "../sessions/failure-rate.ts";
import { type Kiosk, type Paired, pairKiosk } from "../store/kiosks.ts";
import { redeemPairingCode } from "../store/pairing-codes.ts";
import { shopKey } from "../store/shop-scope.ts";
import { KIOSK_COOKIE, requireStaff, STAFF_LISTENER_COOKIE } from "./access.ts";
import { errorsOf, parse } from "./errors.ts";
import { LONG_COOKIE_SECONDS } from "./listener.ts";
import { requireSameOrigin } from "./origin.ts";
import { rememberShop } from "./shop-choice.ts";
import type { Terminal } from "./terminal.ts";

/** At most 15 within a code's life, so one address alone cannot use up `MAX_WRONG_CODES`. */
const WRONG_CODES_PER_ADDRESS: Rate = { failures: 5, windowSeconds: 300 };

const pairingError = errorsOf({
  "kiosk-revoked": [403, "A manager has revoked this kiosk. It needs a pairing code."],
  "wrong-code": [403, "That code is wrong, used or too old. Check it, or get a new one."],
  "too-many-guesses": [429, "There were too many wrong codes. Try again in five minutes."],
});

export function setKioskCookie(reply: FastifyReply, token: string): void {
  reply.setCookie(KIOSK_COOKIE, token, { ...STAFF_LISTENER_COOKIE, maxAge: LONG_COOKIE_SECONDS });
  rememberShop(reply);
}

/** The two ways for a browser to become a lane's kiosk: staff's word, or a manager's code. */
export function kioskPairingRoutes(
  app: FastifyInstance,
  terminal: Terminal,
  stateOf: (kiosk: Kiosk) => Promise<KioskState>,
): void {
  const { store, now } = terminal;
  const wrongCodes = new FailureRate(WRONG_CODES_PER_ADDRESS, { store, name: "pairing" });

  function welcome(reply: FastifyReply, { kiosk, token }: Paired): Promise<KioskState> {
    setKioskCookie(reply, token);
    return stateOf(kiosk);
  }

  app.post("/api/v1/kiosk/pair", async (request, reply) => {
    const actor = await requireStaff(terminal, request);
    const { lane } = parse(KioskPairing, request.body);
    const replaces = request.cookies[KIOSK_COOKIE];
    const paired = await pairKiosk(store.db, { lane, actor, replaces }, now());
    if (!paired) throw pairingError("kiosk-revoked");
    return welcome(reply, paired);
  });

  app.post("/api/v1/kiosk/pair-by-code", async (request, reply) => {
    requireSameOrigin(request);
    const { code } = parse(PairingCodeEntry, request.body);
    const retryAfterMs = await wrongCodes.count(shopKey(request.ip));
    if (retryAfterMs > 0) throw pairingError("too-many-guesses", { retryAfterMs });
    const paired = await redeemPairingCode(store, code, request.cookies[KIOSK_COOKIE], now());
    if (!paired) throw pairingError("wrong-code");
    await wrongCodes.takeBack(shopKey(request.ip));
    return welcome(reply, paired);
  });
}
