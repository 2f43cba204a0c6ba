import { join } from "node:path";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { HINTS } from "../../contract/hints.ts";
import type { Bookmark, PhoneSignIn } from "../../contract/sign-in.ts";
import { submitSignInPhoto } from "../../sign-in/photos.ts";
import { linkPath } from "../../sign-in/secrets.ts";
import { readSignIn, step } from "../../sign-in/step.ts";
import { phoneSignInView } from "../../sign-in/views.ts";
import { hashToken } from "../../store/hashing.ts";
import { findShopOfBrowser } from "../../store/postgres/sign-in-shops.ts";
import { readShop } from "../../store/shop.ts";
import { inShop } from "../../store/shop-scope.ts";
import { isEnrolledBrowser } from "../../store/sign-in/phones.ts";
import {
  findSignInByLink,
  findWaitingFor,
  type SignInRecord,
} from "../../store/sign-in/records.ts";
import { errorsOf, HttpError } from "../errors.ts";
import { longPoll } from "../long-poll.ts";
import { sendPage } from "../pages.ts";
import { type ByToken, bindBrowser, browserIdOf } from "../phone-access.ts";
import type { Terminal } from "../terminal.ts";
import { declaredBytes, receiveUpload } from "../upload.ts";

export const BOOKMARK_PATH = "/sign-in";

const refusal = errorsOf({
  "unknown-phone": [403, "This browser is not the one with which a phone was enrolled."],
});

/** The bookmarked page, and the routes below a sign-in's one-time link. */
export function signInPhoneRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { registry, store, now } = terminal;

  async function requireLink(request: FastifyRequest<ByToken>): Promise<string> {
    if (!browserIdOf(request)) await app.door.requireFewRefusals(request);
    const record = await findSignInByLink(store.db, request.params.token);
    if (record) {
      app.door.welcome(request);
      return record.id;
    }
    throw await app.door.turnAway(request, "unknown-sign-in");
  }

  function view(record: SignInRecord | null): Promise<PhoneSignIn> {
    if (!record) throw new HttpError("unknown-sign-in");
    return phoneSignInView(store.db, record, now());
  }

  // The page alone changes nothing and says nothing, since mail scanners fetch it too.
  for (const path of [BOOKMARK_PATH, "/p/:token"]) {
    app.get(path, (_request, reply) =>
      sendPage(reply, join(terminal.pagesDir, "phone", "index.html")),
    );
  }

  async function bookmark(browserHash: string): Promise<Bookmark | null> {
    if (!(await isEnrolledBrowser(store.db, browserHash))) return null;
    const record = await findWaitingFor(store.db, browserHash, now());
    const link = record && linkPath(store.keys, record.id);
    return { shopName: (await readShop(store.db)).name, link };
  }

  /** A phone has one bookmark for a whole chain. */
  async function bookmarkOfAnyShop(browserHash: string): Promise<Bookmark | null> {
    const shop = store.cluster && (await findShopOfBrowser(store.db, browserHash, now()));
    return shop ? inShop(shop, () => bookmark(browserHash)) : bookmark(browserHash);
  }

  app.get(`${BOOKMARK_PATH}/waiting`, async (request, reply): Promise<Bookmark> => {
    const browserId = browserIdOf(request);
    const found = browserId && (await bookmarkOfAnyShop(hashToken(browserId)));
    if (!browserId || !found) throw refusal("unknown-phone");
    app.door.welcome(request);
    // A manager's phone may never come to a kiosk again, where the cookie is otherwise renewed.
    bindBrowser(reply, browserId);
    return found;
  });

  app.get<ByToken>("/p/:token/status", async (request, reply) => {
    const id = await requireLink(request);
    const read = (): Promise<SignInRecord | null> => readSignIn(registry, id);
    return view(await longPoll(terminal, reply, `sign-in:${id}`, read, "phone"));
  });

  app.post<ByToken>("/p/:token/decline", async (request) => {
    const input = { type: "cancelled", reason: "declined" } as const;
    return view(await step(registry, await requireLink(request), input, "phone"));
  });

  app.post<ByToken>("/p/:token/photos", async (request, reply) => {
    const id = await requireLink(request);
    const browserId = browserIdOf(request);
    const result = await submitSignInPhoto(registry, id, {
      browserHash: browserId ? hashToken(browserId) : "",
      declaredBytes: declaredBytes(request.raw),
      receive: (into) => receiveUpload(request.raw, into, terminal.limits.uploadStepMs),
    });
    if (!result.ok) {
      const fields = await view(await readSignIn(registry, id));
      throw new HttpError(result.refusal, { fields, retryAfterMs: result.retryAfterMs });
    }
    const shown = await view(result.value);
    const code = shown.hintCode;
    if (code !== "too-many-bytes" && code !== "too-many-pixels") return shown;
    reply.code(413);
    return { ...shown, code, message: HINTS[code] };
  });
}
