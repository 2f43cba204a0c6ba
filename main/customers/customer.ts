import { type SqlBool, sql } from "kysely";
import type { Customer, CustomerPhone } from "../contract/customers.ts";
import { CUSTOMER_COLUMNS } from "../store/accounts.ts";
import { readGuesses } from "../store/guesses.ts";
import { hasImei } from "../store/imeis.ts";
import type { Db } from "../store/schema.ts";
import { readScreening } from "../store/screenings.ts";
import { belongsHere } from "../store/shop-customers.ts";

async function readPhone(db: Db, id: string, enrolledAtMs: number): Promise<CustomerPhone> {
  const fingerprints = await db
    .selectFrom("fingerprints")
    .select(["width", "height", "used_at_ms"])
    .where("phone_id", "=", id)
    .orderBy("created_at_ms")
    .execute();
  const browsers = await db
    .selectFrom("browsers")
    .select("used_at_ms")
    .where("phone_id", "=", id)
    .execute();
  const lookalikes = await db
    .selectFrom("fingerprints as own")
    .innerJoin("lookalikes", "fingerprint_id", "own.id")
    .innerJoin("fingerprints as other", "other.id", "lookalike_id")
    .innerJoin("phones", "phones.id", "other.phone_id")
    .innerJoin("accounts", "accounts.id", "account_id")
    .select(["phones.id as phoneId", "accounts.id as accountId", "name as account"])
    .select(sql<SqlBool>`${belongsHere(db)}`.as("own"))
    .distinct()
    .where("own.phone_id", "=", id)
    .orderBy("name")
    .execute();
  return {
    id,
    enrolledAtMs,
    usedAtMs: Math.max(enrolledAtMs, ...fingerprints.map(({ used_at_ms }) => used_at_ms)),
    fingerprints: fingerprints.map(({ width, height }) => ({ width, height })),
    browsers: browsers.length,
    lookalikes: lookalikes.map(({ own, ...other }) =>
      own ? other : { ...other, accountId: null, account: null },
    ),
    selfEnrolment: await readScreening(db, id),
    imeiHashKept: await hasImei(db, id),
  };
}

/** What the database holds on an account, without its secrets. Null for another shop's. */
export async function readCustomer(
  db: Db,
  id: string,
  nowMs: number,
): Promise<Omit<Customer, "paused"> | null> {
  const row = await db
    .selectFrom("accounts")
    .select([...CUSTOMER_COLUMNS, "created_at_ms as createdAtMs", "pin_hash"])
    .where("id", "=", id)
    .where(belongsHere(db))
    .executeTakeFirst();
  if (!row) return null;
  const { pin_hash, ...account } = row;
  const { wrong, waitMs } = await readGuesses(db, `pin:${id}`, nowMs);
  const cards = await db
    .selectFrom("cards")
    .select(["id", "last_four as lastFour", "created_at_ms as addedAtMs"])
    .where("account_id", "=", id)
    .orderBy("created_at_ms")
    .execute();
  const phones = await db
    .selectFrom("phones")
    .select(["id", "created_at_ms"])
    .where("account_id", "=", id)
    .orderBy("created_at_ms")
    .execute();
  return {
    ...account,
    hasPin: pin_hash !== null,
    wrongPins: wrong,
    lockedUntilMs: waitMs > 0 ? nowMs + waitMs : null,
    phones: await Promise.all(phones.map((phone) => readPhone(db, phone.id, phone.created_at_ms))),
    cards,
  };
}
