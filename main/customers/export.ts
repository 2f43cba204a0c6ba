import { sql } from "kysely";
import type { Customer } from "../contract/customers.ts";
import type { SessionRecord } from "../sessions/record.ts";
import { NOTABLE } from "../store/migrations/audit-index.ts";
import type { Store } from "../store/open.ts";
import { describeProfiles } from "../store/profiles.ts";
import type { Db, Schema } from "../store/schema.ts";
import { readShop } from "../store/shop.ts";
import { findAccountFiles } from "../trial/account-files.ts";
import { countPhotos, trialPath } from "../trial/folder.ts";
import { findSessionIds, readSessions } from "./sessions.ts";

/** No index has the log by account, so it is searched in stretches of this many rows. */
const STRETCH_ROWS = 20_000;
const LOG_COLUMNS = ["at_ms", "event", "actor", "session_id", "detail"] as const;
type LogRow = Pick<Schema["audit_events"], (typeof LOG_COLUMNS)[number]>;

const WITHHELD = {
  fingerprints:
    "For each phone, the noise pattern of its camera is kept in encrypted form. It is no picture. A copy could be used to imitate the phone.",
  pin: "The PIN is kept only as a hash, from which it cannot be read.",
  cards: "A card's number is kept only as a keyed hash and its last four digits.",
  browsers: "A browser is known by the hash of a random cookie.",
  imei: "A phone's IMEI number, if you gave it, is kept only as a keyed hash.",
  bypassCodes: "A bypass code is kept only as a keyed hash.",
  photos: "Photos are kept only while the shop runs a trial. trialPhotosKept says how many.",
};

function time(atMs: number | null): string | null {
  return atMs === null ? null : new Date(atMs).toISOString();
}

function describeEntry({ at_ms, event, actor, detail }: LogRow): object {
  return { at: time(at_ms), event, by: actor.split(":")[0], ...JSON.parse(detail) };
}

function describeSession(session: SessionRecord, log: readonly LogRow[]): object {
  const { id, kind, lane, amountMinor, currency, reference, state, reason, checks } = session;
  return {
    id,
    kind: kind === "enrol" ? "enrolment" : "purchase",
    endedAt: time(session.endedAtMs),
    ...{ lane, amountMinor, currency, reference, state, reason, checks },
    receipt: session.receipt,
    log: log.map(describeEntry),
  };
}

/** Names each field, so that nothing about another customer gets in with a lookalike. */
function describeCustomer(customer: Omit<Customer, "paused">): object {
  const { id, account, fullName, email, telephone, hasPin, wrongPins } = customer;
  return {
    customer: { id, account, fullName, email, telephone, since: time(customer.createdAtMs) },
    pin: { isSet: hasPin, wrongInARow: wrongPins, lockedUntil: time(customer.lockedUntilMs) },
    cards: customer.cards.map(({ lastFour, addedAtMs }) => ({ lastFour, added: time(addedAtMs) })),
    phones: customer.phones.map(({ id, enrolledAtMs, usedAtMs, lookalikes, ...phone }) => ({
      id,
      enrolled: time(enrolledAtMs),
      lastUsed: time(usedAtMs),
      fingerprints: phone.fingerprints,
      browsers: phone.browsers,
      selfEnrolled: phone.selfEnrolment !== null,
      selfServiceChecks: phone.selfEnrolment ?? [],
      imeiHashKept: phone.imeiHashKept,
      similarPhonesOfOthers: lookalikes.length,
    })),
  };
}

function readProfiles(store: Store, phones: Customer["phones"]): Promise<object[]> {
  return Promise.all(
    phones.map(async ({ id }) => ({ phoneId: id, browsers: await describeProfiles(store, id) })),
  );
}

async function readBypassCodes(db: Db, accountId: string): Promise<object[]> {
  const codes = await db
    .selectFrom("bypass_codes")
    .select(["reason", "issued_at_ms", "expires_at_ms", "revoked_at_ms", "uses"])
    .select(["uses_left as usesLeft", "max_amount_minor as maxAmountMinor", "currency"])
    .where("account_id", "=", accountId)
    .orderBy("issued_at_ms")
    .execute();
  return codes.map(({ issued_at_ms, expires_at_ms, revoked_at_ms, ...code }) => ({
    issued: time(issued_at_ms),
    expires: time(expires_at_ms),
    revoked: time(revoked_at_ms),
    ...code,
  }));
}

/** What the log says of the account outside its sessions. */
async function readAccountLog(db: Db, accountId: string): Promise<object[]> {
  const log = db.selectFrom("audit_events");
  const last = await log.select("seq").orderBy("seq", "desc").limit(1).executeTakeFirst();
  const entries: object[] = [];
  for (let from = 0; from < (last?.seq ?? 0); from += STRETCH_ROWS) {
    const rows = await log
      .select(LOG_COLUMNS)
      .where("seq", ">", from)
      .where("seq", "<=", from + STRETCH_ROWS)
      .where(sql.raw<boolean>(NOTABLE))
      .where("account_id", "=", accountId)
      .orderBy("seq")
      .execute();
    entries.push(...rows.filter((row) => row.session_id === null).map(describeEntry));
  }
  return entries;
}

/** One JSON document, in pieces, since a regular customer's sessions run to megabytes. */
export async function* exportCustomer(
  store: Store,
  dataDir: string,
  customer: Omit<Customer, "paused">,
  nowMs: number,
): AsyncGenerator<string> {
  const { db, keys } = store;
  const sessionIds = await findSessionIds(db, customer.id, customer.account);
  const folder = { path: trialPath(dataDir), key: keys.trial };
  const head = {
    about: store.cluster
      ? "All that this shop holds about you in Grainpass. The chain's other shops each export their own sessions, bypass codes and log. Times are in UTC."
      : "All that this shop's Grainpass terminal holds about you. Times are in UTC.",
    shop: (await readShop(db)).name,
    exported: time(nowMs),
    ...describeCustomer(customer),
    deviceProfiles: await readProfiles(store, customer.phones),
    bypassCodes: await readBypassCodes(db, customer.id),
    trialPhotosKept: countPhotos(await findAccountFiles(folder, customer.id, sessionIds)),
    heldButNotIncluded: WITHHELD,
    log: await readAccountLog(db, customer.id),
  };
  yield JSON.stringify(head, null, 2).replace(/\n}$/, ',\n  "sessions": [');
  let separator = "";
  for await (const sessions of readSessions(db, sessionIds)) {
    for (const session of sessions) {
      const log = await db
        .selectFrom("audit_events")
        .select(LOG_COLUMNS)
        .where("session_id", "=", session.id)
        .orderBy("seq")
        .execute();
      const text = JSON.stringify(describeSession(session, log), null, 2);
      yield separator + `\n${text}`.replaceAll("\n", "\n    ");
      separator = ",";
    }
  }
  yield "\n  ]\n}\n";
}
