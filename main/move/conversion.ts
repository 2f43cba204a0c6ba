import type { SessionRecord } from "../sessions/record.ts";
import { detailColumns } from "../store/accounts.ts";
import { digestPlaceName } from "../store/digests.ts";
import { type FingerprintPlace, fingerprintPlaceName } from "../store/fingerprints.ts";
import type { Keys } from "../store/keys.ts";
import { markPinHash } from "../store/moved-hashes.ts";
import { browserSlot, openHistory, portraitColumns, sealHistory } from "../store/profiles.ts";
import type { Schema } from "../store/schema.ts";
import { seal, unseal } from "../store/sealing.ts";
import { staffPlaceName } from "../store/sign-in/phones.ts";
import type { Plan } from "./plan.ts";
import type { Source } from "./source.ts";
import type { Row, TableName } from "./tables.ts";

export interface Conversion<Item = Row> {
  /** All that the result depends on, but for the rows and the keys. */
  readonly terms: unknown;
  convert(row: Item): Item | Promise<Item>;
}

type Conversions = { readonly [Name in TableName]?: Conversion<Schema[Name]> };

function renaming({ renames, otherKeys, shop }: Plan): Conversions {
  const terms = [...renames];
  return {
    accounts: {
      terms,
      convert(row) {
        const { pin_hash: pin, full_name: fullName, email, telephone } = row;
        const account = renames.get(row.name);
        return {
          ...row,
          ...(account && {
            name: account,
            ...detailColumns({ account, fullName, email, telephone }),
          }),
          pin_hash: pin !== null && otherKeys ? markPinHash(pin, shop) : pin,
        };
      },
    },
    // Otherwise the chain's customer of the old name would export or erase them as their own.
    sessions: {
      terms,
      convert(row) {
        const session: SessionRecord | null = renames.size > 0 ? JSON.parse(row.record) : null;
        const account = session && !session.staff && renames.get(session.account);
        return account ? { ...row, record: JSON.stringify({ ...session, account }) } : row;
      },
    },
  };
}

/** A row that did not open before is copied as it is, and is then no more damaged than it was. */
function resealing({ db, keys: from }: Source, to: Keys): Conversions {
  // Shared memory is collected late, so one piece serves every row.
  let room = new SharedArrayBuffer(0);
  function allocate(bytes: number): SharedArrayBuffer {
    if (room.byteLength < bytes) room = new SharedArrayBuffer(bytes);
    return room;
  }
  async function reseal<Item extends { sealed: Buffer }>(row: Item, place: string): Promise<Item> {
    const plain = await unseal(from.fingerprints, place, row.sealed, allocate).catch(() => null);
    return plain ? { ...row, sealed: await seal(to.fingerprints, place, plain) } : row;
  }
  const placeOf = (id: string): Promise<FingerprintPlace> =>
    db
      .selectFrom("fingerprints")
      .innerJoin("phones", "phones.id", "phone_id")
      .select(["fingerprints.id", "phone_id as phoneId", "account_id as accountId"])
      .where("fingerprints.id", "=", id)
      .executeTakeFirstOrThrow();
  return {
    fingerprint_data: {
      terms: null,
      convert: async (row) => reseal(row, fingerprintPlaceName(await placeOf(row.fingerprint_id))),
    },
    digests: {
      terms: null,
      convert: async (row) =>
        reseal(row, digestPlaceName(await placeOf(row.fingerprint_id), row.part)),
    },
    staff_fingerprints: {
      terms: null,
      async convert(row) {
        const phone = db
          .selectFrom("staff_phones")
          .select("staff_id")
          .where("id", "=", row.phone_id);
        const { staff_id } = await phone.executeTakeFirstOrThrow();
        return reseal(row, staffPlaceName(staff_id, row.phone_id));
      },
    },
  };
}

/** Portraits compare only under one key and one set of weights. */
function redrawing(from: Keys, to: Keys, { edition }: Plan): Conversion<Schema["profiles"]> {
  return {
    terms: edition,
    async convert(row) {
      const history = await openHistory(from, row);
      if (!history) return row;
      const place = {
        phone_id: row.phone_id,
        browser: browserSlot(to, row.phone_id, history.latest),
      };
      const sealed = await sealHistory(to, place, history);
      return { ...row, ...place, ...portraitColumns(to, history.latest, edition), sealed };
    },
  };
}

/** For the tables whose rows change on their way into the chain. */
export function conversionsFor(
  source: Source,
  chainKeys: Keys,
  plan: Plan,
): Partial<Record<TableName, Conversion>> {
  const { otherKeys, chainSettings } = plan;
  const conversions: Conversions = {
    ...renaming(plan),
    ...(otherKeys && resealing(source, chainKeys)),
    ...((otherKeys || !chainSettings.includes("profiles")) && {
      profiles: redrawing(source.keys, chainKeys, plan),
    }),
  };
  return conversions as Partial<Record<TableName, Conversion>>;
}
