import { sql } from "kysely";
import { extractFeatures } from "../../main/device-profile/extract.ts";
import { beginHistory } from "../../main/device-profile/history.ts";
import type { Device } from "../../main/simulator/device-browsers.ts";
import type { Population } from "../../main/simulator/devices.ts";
import type { Store } from "../../main/store/open.ts";
import { redrawPortraits, reviewProfiles } from "../../main/store/profile-review.ts";
import { readProfileState } from "../../main/store/profile-state.ts";
import { browserSlot, portraitColumns, sealHistory } from "../../main/store/profiles.ts";

export const NEVER = new AbortController().signal;
const BATCH = 500;

/** As long as a real id, and unrelated to anything about the phone. */
export const phoneId = (index: number) => `00000000-0000-4000-8000-${`${index}`.padStart(12, "0")}`;

/** Adds phones to `devices`, and to the store with the rows that an enrolment writes for a profile. */
export async function enrolCrowd(
  store: Store,
  people: Population,
  devices: Device[],
  upTo: number,
) {
  const { db, keys } = store;
  await db.transaction().execute(async (tx) => {
    const { current } = await readProfileState(tx);
    await sql`insert into accounts (id, name, created_at_ms) values ('crowd', 'crowd', 0)
      on conflict do nothing`.execute(tx);
    // Most phones have a twin, whose portraits need not be drawn again.
    const known = new Map();
    function describe(profile) {
      const text = JSON.stringify(profile);
      if (!known.has(text)) {
        const features = extractFeatures(profile);
        known.set(text, { features, columns: portraitColumns(keys, features, current) });
      }
      return known.get(text);
    }
    while (devices.length < upTo) {
      const rows = [];
      while (rows.length < BATCH && devices.length < upTo) {
        const [phone_id, device] = [phoneId(devices.length), people.device()];
        devices.push(device);
        const { features, columns } = describe(people.profile(device));
        const place = { phone_id, browser: browserSlot(keys, phone_id, features) };
        const sealed = await sealHistory(keys, place, beginHistory(features));
        rows.push({ ...place, used_at_ms: 0, sealed, ...columns });
      }
      const phones = rows.map((row) => ({
        id: row.phone_id,
        account_id: "crowd",
        created_at_ms: 0,
      }));
      await tx.insertInto("phones").values(phones).execute();
      await tx.insertInto("profiles").values(rows).execute();
    }
  });
}

/** The weights are learnt from the first 2,000 phones, which spares re-indexing all the rest. */
export async function grownShop(store: Store, people: Population, phones: number) {
  const devices: Device[] = [];
  await enrolCrowd(store, people, devices, Math.min(phones, 2000));
  await reviewProfiles(store, { actor: "verifier", atMs: 0 }, NEVER);
  await redrawPortraits(store, NEVER);
  if (store.cluster) {
    await enrolCrowd(store, people, devices, phones);
    return devices;
  }
  // With the verifier's small cache, one transaction of this size would write its pages many times.
  const { rows } = await sql<{ cache_size: number }>`pragma cache_size`.execute(store.db);
  await sql`pragma cache_size = -300000`.execute(store.db);
  await enrolCrowd(store, people, devices, phones);
  await sql`pragma cache_size = ${sql.lit(rows[0].cache_size)}`.execute(store.db);
  return devices;
}
