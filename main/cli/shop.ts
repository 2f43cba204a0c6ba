import type { Command } from "commander";
import { addDatabaseOptions, type StoreFlags } from "./data-option.ts";
import type { AddOptions } from "./shop/add.ts";

export function registerShop(program: Command): void {
  const shop = program.command("shop").description("manage the shops of a chain on PostgreSQL");
  addDatabaseOptions(shop.command("add"))
    .description("add a shop; given a name, currency, locale and manager, also set it up")
    .argument("<id>", "for links and for --shop, such as high-street")
    .option("--name <name>", "the name that customers see")
    .option("--currency <code>", "an ISO 4217 code, such as EUR")
    .option("--locale <tag>", "how amounts are written: a BCP 47 tag, such as en-GB")
    .option("--manager <name>", "the first manager, whose password is asked for")
    .option("--password-file <file>", "take the password from here, or from GRAINPASS_PASSWORD")
    .action(async (id: string, options: AddOptions) =>
      (await import("./shop/add.ts")).addShopToChain(id, options),
    );
  addDatabaseOptions(shop.command("list"))
    .description("list the shops' ids and names")
    .option("--json", "print one JSON object")
    .action(async (options: StoreFlags & { json?: boolean }) =>
      (await import("./shop/list.ts")).listShops(options),
    );
}
