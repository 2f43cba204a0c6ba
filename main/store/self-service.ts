import { sql } from "kysely";
import type { Finding } from "../contract/health.ts";
import type {
  SelfServiceChange,
  SelfServiceSettings,
  SomeSettings,
} from "../contract/self-service.ts";
import type { Seen } from "../contract/settings.ts";
import { type AuditEntry, appendAudit } from "./audit.ts";
import { isPostgres } from "./dialect.ts";
import { changedMeanwhile, differences, replacedBy } from "./revision.ts";
import type { Db } from "./schema.ts";
import { readSetting, writeSetting } from "./settings.ts";

/** Required are the controls that every phone can pass with nothing set up. */
const DEFAULTS: SelfServiceSettings = {
  enabled: false,
  controls: {
    rooting: "off",
    emulator: "required",
    sensors: "required",
    imei: "off",
    location: "off",
    bots: "required",
  },
  place: null,
  subnets: [],
  knownModelsOnly: false,
};

export async function readSelfService(db: Db): Promise<SelfServiceSettings> {
  return { ...DEFAULTS, ...JSON.parse((await readSetting(db, "self-service")) ?? "{}") };
}

/** In any shop of a chain, whose newcomers are compared with the cameras of all. */
export async function isSelfServiceOnAnywhere(db: Db): Promise<boolean> {
  if (!isPostgres(db)) return (await readSelfService(db)).enabled;
  const row = await db
    .selectFrom("all_settings")
    .select("shop_id")
    .where(sql<boolean>`case when name = 'self-service' then value ->> 'enabled' = 'true' end`)
    .limit(1)
    .executeTakeFirst();
  return row !== undefined;
}

const NO_PLACE = { latitude: null, longitude: null, radiusMetres: null };

/** One plain value under each name, so that two can be compared, and the log can show each change. */
function flatten({ controls, place, subnets, ...switches }: SomeSettings): Seen {
  return {
    ...switches,
    ...controls,
    ...(place === null ? NO_PLACE : place),
    ...(subnets && { subnets: subnets.join(", ") || null }),
  };
}

/**
 * Changes only the values that it is given, so that two managers can work side by side. `veto` sees
 * the settings in the same transaction, since two changes that are each sound may not be so together.
 */
export function reviseSelfService(
  db: Db,
  { seen = {}, ...wanted }: SelfServiceChange,
  by: Pick<AuditEntry, "actor" | "atMs">,
  veto: (before: SelfServiceSettings, after: SelfServiceSettings) => Finding | null,
): Promise<"saved" | "changed-meanwhile" | Finding> {
  return db.transaction().execute(async (tx) => {
    const current = await readSelfService(tx);
    const values = flatten(current);
    if (changedMeanwhile(values, flatten(seen))) return "changed-meanwhile";
    const changes = differences(values, flatten(wanted));
    if (Object.keys(changes).length === 0) return "saved";
    const given = Object.entries(wanted).filter(([, value]) => value !== undefined);
    const controls = { ...current.controls, ...wanted.controls };
    const next = { ...current, ...Object.fromEntries(given), controls };
    const objection = veto(current, next);
    if (objection) return objection;
    await writeSetting(tx, "self-service", JSON.stringify(next));
    const before = replacedBy(values, changes);
    await appendAudit(tx, { ...by, event: { type: "self-service-changed", changes, before } });
    return "saved";
  });
}
