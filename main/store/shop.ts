import { minorDigits } from "../contract/currency.ts";
import type { Shop } from "../contract/terminal.ts";
import { appendAudit } from "./audit.ts";
import type { Actor } from "./events.ts";
import type { Db } from "./schema.ts";
import { readSetting, writeSetting } from "./settings.ts";

export interface ShopSettings extends Shop {
  /** Whether someone has done the first run, and so chosen the currency. */
  readonly setUp: boolean;
  /** Above this amount, in the shop's currency, a purchase needs the PIN. */
  readonly limitMinor: number;
  /** The fewest photos that enrol a phone. */
  readonly enrolmentPhotos: number;
  /** An IANA name. The office's days begin and end in it. */
  readonly timeZone: string;
  /** How long the audit log and the sessions are kept. Null keeps them for good. */
  readonly retentionDays: number | null;
}

/** 100 of the currency's major unit: 10000 cents, but 100 yen. */
export function defaultLimitMinor(currency: string): number {
  return 100 * 10 ** minorDigits(currency);
}

const DEFAULTS: ShopSettings = {
  name: "Grainpass",
  currency: "USD",
  locale: "en-US",
  setUp: false,
  limitMinor: defaultLimitMinor("USD"),
  enrolmentPhotos: 3,
  timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
  retentionDays: null,
};

export async function readShop(db: Db): Promise<ShopSettings> {
  const stored = await readSetting(db, "shop");
  return { ...DEFAULTS, ...(JSON.parse(stored ?? "{}") as Partial<ShopSettings>) };
}

export async function changeShop(
  tx: Db,
  changes: Partial<ShopSettings>,
  actor: Actor,
  nowMs: number,
): Promise<void> {
  await writeSetting(tx, "shop", JSON.stringify({ ...(await readShop(tx)), ...changes }));
  await appendAudit(tx, { event: { type: "settings-changed", changes }, actor, atMs: nowMs });
}
