import type { Store } from "../../store/open.ts";
import { readSetting, writeSetting } from "../../store/settings.ts";
import { evidenceKey } from "./evidence-key.ts";
import type { Seal } from "./records.ts";
import { readSignedLine, signLine } from "./signed-line.ts";

export async function readSeal(store: Store): Promise<Seal | "absent" | "forged"> {
  const line = await readSetting(store.db, "chain");
  if (line === null) return "absent";
  return readSignedLine<Seal>(evidenceKey(store), "grainpass-seal", String(line)) ?? "forged";
}

export function writeSeal(store: Store, seal: Seal): Promise<void> {
  return writeSetting(store.db, "chain", signLine(evidenceKey(store), seal));
}
