import { bindKeys } from "../key-binding.ts";
import type { OpenOptions, Store } from "../open.ts";
import type { Place } from "../place.ts";
import { inShop } from "../shop-scope.ts";
import { StartupError } from "../startup-error.ts";
import { describeDatabase } from "./client.ts";
import { type Cluster, connectPostgres, unusableDatabase } from "./cluster.ts";
import { FormerKeys } from "./former-keys.ts";
import { migratePostgres, postgresVersion } from "./migrations.ts";
import { hasShop } from "./shops.ts";

const REMEDY = "Give --keys the file that the chain's other verifiers use.";
/** No shop has this name, so its transactions wait only for each other. */
const WHOLE_CHAIN = "";

export async function openPostgres(
  url: string,
  { keysFile, shop }: Place,
  { unscoped, existingChain }: OpenOptions,
): Promise<Store & { readonly cluster: Cluster }> {
  const { db, cluster } = await connectPostgres(url, shop, unscoped ? null : shop);
  try {
    const isNewChain = (await postgresVersion(db, cluster.schema)) === 0;
    if (isNewChain && existingChain) {
      throw new StartupError(
        "unusable-database",
        `The database ${describeDatabase(url)} holds no chain of shops. Check --database.`,
      );
    }
    const keys = await inShop(WHOLE_CHAIN, async () => {
      await migratePostgres(db, cluster.schema);
      return db.transaction().execute((tx) => bindKeys(tx, keysFile, REMEDY));
    });
    if (await hasShop(db, shop)) {
      const formerKeys = new FormerKeys(db, keys, shop);
      await formerKeys.all();
      return { db, keys: formerKeys.keys, cluster, formerKeys, isNewChain };
    }
    throw new StartupError(
      "unknown-shop",
      `The chain has no shop "${shop}". See: grainpass shop list`,
    );
  } catch (error) {
    await db.destroy();
    throw error instanceof StartupError ? error : unusableDatabase(url, error);
  }
}
