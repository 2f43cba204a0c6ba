import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import type { Store } from "../store/open.ts";
import { findShopOfSignIn, findShopOfToken, hasShop } from "../store/postgres/shops.ts";
import { currentShop, inShop } from "../store/shop-scope.ts";
import { errorsOf } from "./errors.ts";
import { LONG_COOKIE_SECONDS } from "./listener.ts";

// On PostgreSQL every request runs in one shop. Naming a shop grants nothing: the request's key,
// cookie or link must then be found in that shop.

export const SHOP_COOKIE = "grainpass-shop";
export const SHOP_HEADER = "grainpass-shop";

const refusal = errorsOf({ "unknown-shop": [404, "The chain has no such shop. Check its id."] });
const PageQuery = z.object({ shop: z.string() });
const TokenParams = z.object({ token: z.string() });

/** Null for the verifier's home shop. */
type Choice = (
  store: Store,
  request: FastifyRequest,
  reply: FastifyReply,
) => Promise<string | null>;

async function existing({ db }: Store, shop: string): Promise<string> {
  if (await hasShop(db, shop)) return shop;
  throw refusal("unknown-shop");
}

/** So that the browser's next page is of this shop too, whichever verifier serves it. */
export function rememberShop(reply: FastifyReply, shop = currentShop()): void {
  if (shop === undefined) return;
  const lasting = { httpOnly: true, path: "/", maxAge: LONG_COOKIE_SECONDS };
  reply.setCookie(SHOP_COOKIE, shop, { ...lasting, sameSite: "lax" });
}

/** What a link to a staff page needs in order to name the current shop. Empty on SQLite. */
export function shopQuery(): string {
  const shop = currentShop();
  return shop === undefined ? "" : `?${new URLSearchParams({ shop })}`;
}

/** A key's own shop, else the one that a header, a page's link or an earlier page named. */
export const staffShop: Choice = async (store, request, reply) => {
  const route = request.routeOptions.url ?? "";
  if (!route.startsWith("/api/")) {
    const linked = PageQuery.safeParse(request.query).data?.shop;
    if (linked === undefined) return null;
    rememberShop(reply, await existing(store, linked));
    return linked;
  }
  const key = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? "")?.[1];
  if (key) return findShopOfToken(store.db, "all_api_keys", key);
  const named = request.headers[SHOP_HEADER];
  if (typeof named === "string") return existing(store, named);
  // A cookie may be left from another chain on the same host.
  const remembered = request.cookies[SHOP_COOKIE];
  return remembered && (await hasShop(store.db, remembered)) ? remembered : null;
};

/** The shop that gave out the link. */
export const phoneShop: Choice = async ({ db }, request) => {
  const token = TokenParams.safeParse(request.params).data?.token;
  if (token === undefined) return null;
  return request.routeOptions.url?.startsWith("/p/")
    ? findShopOfSignIn(db, token)
    : findShopOfToken(db, "all_sessions", token);
};

/** Comes after the cookies are read. A request that loses its shop on the way can read nothing of any. */
export function scopeToShops(app: FastifyInstance, store: Store, choose: Choice): void {
  const home = store.cluster?.homeShop;
  if (home === undefined) return;
  const shops = new WeakMap<FastifyRequest, string>();
  const shopOf = async (request: FastifyRequest, reply: FastifyReply): Promise<string> => {
    const shop = (await choose(store, request, reply)) ?? home;
    await store.formerKeys?.meet(shop);
    return shop;
  };
  app.addHook("onRequest", (request, reply, done) => {
    shopOf(request, reply).then((shop) => {
      shops.set(request, shop);
      inShop(shop, done);
    }, done);
  });
  // A body arrives in its socket's events, which know no shop.
  app.addHook("preValidation", (request, _reply, done) => inShop(shops.get(request) ?? "", done));
}
