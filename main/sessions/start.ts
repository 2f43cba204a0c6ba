import { randomUUID } from "node:crypto";
import { DEFAULT_LANE, type StartSession } from "../contract/session.ts";
import { type Account, findAccount } from "../store/accounts.ts";
import { countLiveCodes } from "../store/bypass-codes.ts";
import type { Actor } from "../store/events.ts";
import { hashPin } from "../store/hashing.ts";
import type { KeyDigest } from "../store/idempotency-keys.ts";
import { defaultLimitMinor, readShop, type ShopSettings } from "../store/shop.ts";
import { isElsewhere } from "../store/shop-customers.ts";
import type { Context } from "./context.ts";
import { MIN_PURCHASE_PHOTOS } from "./limits.ts";
import type { LivenessRule } from "./liveness/transitions.ts";
import { newSession, type SessionRecord } from "./record.ts";
import { ok, type Result, refuse } from "./refusal.ts";
import type { Registry } from "./registry.ts";
import { yieldToTill } from "./self-service.ts";
import { emptyWorkspace } from "./workspace.ts";

function isWithinLimit(shop: ShopSettings, amountMinor: number, currency: string): boolean {
  if (currency === shop.currency) return amountMinor <= shop.limitMinor;
  // The terminal knows no exchange rates, so a shop's limit says nothing of another currency.
  return !shop.setUp && amountMinor <= defaultLimitMinor(currency);
}

/** As with the limit, an amount in another currency counts as above. */
function livenessRuleOf(
  shop: ShopSettings,
  amountMinor: number,
  currency: string,
): LivenessRule | undefined {
  const { livenessAboveMinor: aboveMinor, livenessAfterDoubt } = shop;
  if (aboveMinor !== null && (currency !== shop.currency || amountMinor > aboveMinor))
    return "always";
  return livenessAfterDoubt ? "after-doubt" : undefined;
}

/** An account that has never enrolled a phone can pay only while it has a bypass code. */
async function canPay({ store, now }: Context, account: Account | null): Promise<boolean> {
  if (!account) return false;
  return account.pinHash !== null || (await countLiveCodes(store.db, account.id, now())) > 0;
}

export async function startSession(
  registry: Registry,
  request: StartSession,
  actor: Actor,
  idempotency?: KeyDigest,
): Promise<Result<SessionRecord>> {
  const { store, now } = registry.context;
  const { kind, amountMinor = null, pin } = request;
  if (kind === "verify" && amountMinor === null) return refuse("amount-required");
  const workspace = emptyWorkspace();
  if (kind === "enrol" && pin !== undefined)
    workspace.pinHash = await hashPin(store.keys.pinPepper, pin);
  // The account is read under its lock, since it may be erased while this waits.
  const started = await registry.withAccount(request.account, async ({ add }) => {
    const account = await findAccount(store.db, request.account);
    if (kind === "verify" && !(await canPay(registry.context, account)))
      return refuse("unknown-account");
    // Another shop's customer adds a phone here only by giving the PIN that they have.
    const setsPin = kind === "enrol" && (pin !== undefined || !account?.pinHash);
    if (setsPin && (await isElsewhere(store.db, account))) return refuse("account-elsewhere");
    const waitMs = kind === "verify" ? await registry.rejections.waitMs(request.account) : 0;
    if (waitMs > 0) return refuse("too-many-rejections", waitMs);
    const shop = await readShop(store.db);
    const currency = request.currency ?? shop.currency;
    const session = newSession(
      {
        id: randomUUID(),
        kind,
        account: request.account,
        accountId: account?.id ?? null,
        amountMinor,
        currency,
        reference: request.reference ?? null,
        lane: request.lane ?? DEFAULT_LANE,
        withinLimit: amountMinor !== null && isWithinLimit(shop, amountMinor, currency),
        minPhotos: kind === "enrol" ? shop.enrolmentPhotos : MIN_PURCHASE_PHOTOS,
        livenessRule:
          kind === "verify" ? livenessRuleOf(shop, amountMinor ?? 0, currency) : undefined,
      },
      now(),
    );
    await add({ session, workspace }, actor, idempotency);
    return ok(session);
  });
  if (started.ok) await yieldToTill(registry, started.value.lane, actor);
  return started;
}
