import type { KeyObject } from "node:crypto";
import type { Db } from "../../store/schema.ts";
import { readSetting, writeSetting } from "../../store/settings.ts";
import type { Seal } from "./records.ts";
import { readSignedLine, signLine } from "./signed-line.ts";

export async function readSeal(db: Db, key: KeyObject): Promise<Seal | "absent" | "forged"> {
  const line = await readSetting(db, "chain");
  if (line === null) return "absent";
  return readSignedLine<Seal>(key, "grainpass-seal", String(line)) ?? "forged";
}

export function writeSeal(db: Db, key: KeyObject, seal: Seal): Promise<void> {
  return writeSetting(db, "chain", signLine(key, seal));
}
