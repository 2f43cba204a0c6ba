import { existsSync } from "node:fs";
import { writePrivateFile } from "../store/data-folder.ts";
import type { Store } from "../store/open.ts";
import { type Cluster, connectPostgres } from "../store/postgres/cluster.ts";
import { postgresVersion } from "../store/postgres/migrations.ts";
import { openPostgres } from "../store/postgres/open.ts";
import type { Db } from "../store/schema.ts";
import { FIRST_SHOP } from "../store/shop-scope.ts";
import { errorCode } from "../store/startup-error.ts";
import { MoveRefusal } from "./refusal.ts";

export type Chain = Store & { readonly cluster: Cluster };

export interface Destination {
  readonly database: string;
  readonly keysFile: string;
  readonly shop: string;
}

/** By way of the one shop that every chain has. */
function openChain(to: Destination): Promise<Chain> {
  return openPostgres(to.database, { ...to, shop: FIRST_SHOP }, { unscoped: true });
}

/** Null if the database is empty, as it then stays. */
export async function findChain(to: Destination): Promise<Chain | null> {
  const { db, cluster } = await connectPostgres(to.database, FIRST_SHOP, null);
  const version = await postgresVersion(db, cluster.schema).finally(() => db.destroy());
  return version === 0 ? null : openChain(to);
}

/** The chain takes the shop's keys, unless its key file is there already. */
export async function foundChain(to: Destination, shopKeyFile: string): Promise<Chain> {
  if (!existsSync(to.keysFile)) {
    await writePrivateFile(to.keysFile, shopKeyFile).catch((error: unknown) => {
      throw new MoveRefusal(
        `Cannot write the key file ${to.keysFile} (${errorCode(error)}). Check its folder.`,
      );
    });
  }
  return openChain(to);
}

/** For the current shop. Two audit logs cannot be joined. */
export async function requireEmptyShop(db: Db, shop: string): Promise<void> {
  for (const table of ["audit_events", "settings", "staff", "api_keys"] as const) {
    if (!(await db.selectFrom(table).selectAll().limit(1).executeTakeFirst())) continue;
    throw new MoveRefusal(
      `The chain's shop "${shop}" has records of its own. Give --shop a new id: the move adds it.`,
    );
  }
}
