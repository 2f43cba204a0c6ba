import { sql } from "kysely";
import { verifyAuditLog } from "../audit/chain/verify.ts";
import type { ChainReport } from "../contract/audit-proof.ts";
import { readKeys } from "../store/keys.ts";
import { type Edition, readProfileState } from "../store/profile-state.ts";
import { CHAIN_SETTINGS } from "../store/settings.ts";
import { countPhotos, listFiles, trialPath } from "../trial/folder.ts";
import { type Chain, type Destination, requireEmptyShop } from "./chain.ts";
import { findRenames, type Renaming, requireOwnCards, requireOwnRows } from "./clashes.ts";
import type { Inventory, TableFacts } from "./inventory.ts";
import type { MoveWatch } from "./progress.ts";
import { MoveRefusal } from "./refusal.ts";
import type { Source } from "./source.ts";
import type { TableName } from "./tables.ts";

/** All that a move decides before it writes. */
export interface Plan {
  readonly shop: string;
  readonly sourceDigest: string;
  /** The chain's keys are not the shop's. */
  readonly otherKeys: boolean;
  /** The chain has no records yet, and takes its own settings from this shop. */
  readonly founding: boolean;
  /** Of the settings that a chain has once, those that it takes from this shop. */
  readonly chainSettings: readonly string[];
  readonly tables: readonly TableFacts[];
  readonly leftBehind: readonly TableFacts[];
  readonly renames: ReadonlyMap<string, string>;
  /** Of the profiles' portraits, once they are in the chain. */
  readonly edition: Edition;
}

/** A break would look afterwards as if the move had made it. */
export async function checkSourceLog(source: Source, watch: MoveWatch): Promise<ChainReport> {
  const report = await verifyAuditLog(source, source.dataDir, {
    onProgress: (progress) => watch.onProgress("Checking", progress),
  });
  if (report.status !== "broken") return report;
  throw new MoveRefusal(
    `${report.summary}\nRestore the shop from a backup, or see: grainpass audit acknowledge --help`,
  );
}

async function requireNoTrialPhotos({ dataDir }: Source): Promise<void> {
  if (countPhotos(await listFiles(trialPath(dataDir))) === 0) return;
  throw new MoveRefusal(
    "An erasure in the chain would not reach the photos that --trial has kept. " +
      "Run `grainpass trial report` if you need it, and then: grainpass trial clear",
  );
}

async function chainHas(chain: Chain | null, table: TableName): Promise<boolean> {
  if (!chain) return false;
  const inAllShops = sql.id(chain.cluster.schema, table);
  return (await sql`select from ${inAllShops} limit 1`.execute(chain.db)).rows.length > 0;
}

async function settingsToTake(chain: Chain | null, founding: boolean): Promise<string[]> {
  const stored = (await chain?.db.selectFrom("chain_settings").select("name").execute()) ?? [];
  // A table of phone models changes nothing for a chain that had none. The others would.
  return CHAIN_SETTINGS.filter(
    (name) =>
      name !== "key-check" &&
      (founding || name === "tacs") &&
      !stored.some((setting) => setting.name === name),
  );
}

/** Runs in the shop's scope, and writes nothing. `chain` is null for an empty database. */
export async function planMove(
  source: Source,
  inventory: Inventory,
  chain: Chain | null,
  to: Destination & Renaming,
): Promise<Plan> {
  if (chain) {
    await requireOwnRows(source, chain);
    await requireEmptyShop(chain.db, to.shop);
    await requireOwnCards(source, chain);
  }
  const keys = chain?.keys ?? (await readKeys(to.keysFile)) ?? source.keys;
  const otherKeys = keys.check !== source.keys.check;
  await requireNoTrialPhotos(source);
  const founding = !(await chainHas(chain, "audit_events")) && !(await chainHas(chain, "accounts"));
  const chainSettings = await settingsToTake(chain, founding);
  const tracesFit = !otherKeys && !(await chainHas(chain, "trace_digests"));
  const stays = ({ name }: TableFacts): boolean =>
    (name === "tacs" && !chainSettings.includes("tacs")) ||
    (name === "trace_digests" && !tracesFit);
  const profilesFrom = chain && !chainSettings.includes("profiles") ? chain : source;
  return {
    shop: to.shop,
    sourceDigest: inventory.digest,
    otherKeys,
    founding,
    chainSettings,
    tables: inventory.tables.filter((table) => !stays(table)),
    leftBehind: inventory.tables.filter(stays),
    renames: await findRenames(source, chain, to),
    edition: (await readProfileState(profilesFrom.db)).current,
  };
}
