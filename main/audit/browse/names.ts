import type { Db } from "../../store/schema.ts";

const NAMELESS: Readonly<Record<string, string>> = {
  verifier: "Terminal",
  "command-line": "Command line",
  phone: "Customer's phone",
  kiosk: "Kiosk",
  nobody: "Nobody signed in",
};

/** Every member of staff and every till's key, by actor. Neither is ever deleted. */
export async function readActorNames(db: Db): Promise<Map<string, string>> {
  const staff = await db.selectFrom("staff").select(["id", "name"]).execute();
  const keys = await db.selectFrom("api_keys").select(["id", "name"]).execute();
  return new Map([
    ...staff.map(({ id, name }) => [`staff:${id}`, name] as const),
    ...keys.map(({ id, name }) => [`key:${id}`, name] as const),
  ]);
}

export function actorName(names: ReadonlyMap<string, string>, actor: string): string {
  return names.get(actor) ?? NAMELESS[actor.startsWith("kiosk:") ? "kiosk" : actor] ?? actor;
}

/** An erased account is missing from the result. */
export async function readAccountNames(db: Db, ids: string[]): Promise<Map<string, string>> {
  if (ids.length === 0) return new Map();
  const rows = await db
    .selectFrom("accounts")
    .select(["id", "name"])
    .where("id", "in", ids)
    .execute();
  return new Map(rows.map(({ id, name }) => [id, name]));
}
