import type { NetworkSetting } from "../contract/settings.ts";
import { appendAudit } from "./audit.ts";
import type { Actor } from "./events.ts";
import { replacedBy } from "./revision.ts";
import type { Db } from "./schema.ts";
import { readSetting, writeSetting } from "./settings.ts";

export const DEFAULT_NETWORK: NetworkSetting = {
  interface: null,
  hostName: null,
  staffOpen: false,
  staffInterface: null,
  staffPort: 8472,
};

export async function readNetwork(db: Db): Promise<NetworkSetting> {
  const stored = await readSetting(db, "network");
  return { ...DEFAULT_NETWORK, ...(JSON.parse(stored ?? "{}") as Partial<NetworkSetting>) };
}

export function changeNetwork(
  db: Db,
  changes: Partial<NetworkSetting>,
  actor: Actor,
  nowMs: number,
): Promise<void> {
  return db.transaction().execute(async (tx) => {
    const current = await readNetwork(tx);
    await writeSetting(tx, "network", JSON.stringify({ ...current, ...changes }));
    const before = replacedBy(current, changes);
    const event = { type: "network-changed", changes, before } as const;
    await appendAudit(tx, { event, actor, atMs: nowMs });
  });
}
