import { sql } from "kysely";
import type { AuditChoices } from "../../contract/audit.ts";
import type { Db } from "../../store/schema.ts";
import { readActorNames } from "./names.ts";

/** A till may name a new lane in every request. No list of that length is of use. */
const MAX_LANES = 500;

const { compare } = new Intl.Collator("en", { numeric: true });

export async function readChoices(db: Db): Promise<AuditChoices> {
  // Hops from lane to lane, where `distinct` would read every session.
  const { rows } = await sql<{ name: string }>`
    with recursive lanes_seen (name) as (
      select (select min(lane) from sessions)
      union all
      select (select min(lane) from sessions where lane > name) from lanes_seen
      where name is not null)
    select name from lanes_seen where name is not null limit ${MAX_LANES}`.execute(db);
  const cashiers = [...(await readActorNames(db))].map(([actor, name]) => ({ actor, name }));
  return {
    lanes: rows.map(({ name }) => name).sort(compare),
    cashiers: cashiers.sort((a, b) => compare(a.name, b.name)),
  };
}
