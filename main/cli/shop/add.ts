import { CheckedFirstRun, type FirstRun } from "../../contract/terminal.ts";
import { hashPassword } from "../../store/hashing.ts";
import { addShop } from "../../store/postgres/shops.ts";
import type { Db } from "../../store/schema.ts";
import { inShop } from "../../store/shop-scope.ts";
import { setUpShop } from "../../store/staff.ts";
import type { StoreFlags } from "../data-option.ts";
import { readSecret } from "../secret.ts";
import { openOrMakeStore } from "../shop-store.ts";
import { UsageError } from "../usage-error.ts";
import { checkShopId, requireChain } from "./chain.ts";

export interface AddOptions extends StoreFlags {
  readonly name?: string;
  readonly currency?: string;
  readonly locale?: string;
  readonly manager?: string;
  readonly passwordFile?: string;
}

const SET_UP = ["name", "currency", "locale", "manager"] as const;
const SET_UP_FLAGS = "--name, --currency, --locale and --manager";
const SOURCES: Record<string, string> = {
  shopName: "--name",
  currency: "--currency",
  locale: "--locale",
  "manager.name": "--manager",
};

async function readFirstRun(options: AddOptions): Promise<FirstRun | null> {
  const { name, currency, locale, manager, passwordFile: file } = options;
  const missing = SET_UP.filter((flag) => options[flag] === undefined);
  if (missing.length === SET_UP.length && file === undefined) return null;
  if (missing.length > 0)
    throw new UsageError(`--${missing[0]} is missing. ${SET_UP_FLAGS} go together.`);
  const variable = "GRAINPASS_PASSWORD";
  const password = await readSecret({ name: "password", file, variable, isNew: true });
  const run = CheckedFirstRun.safeParse({
    shopName: name,
    currency,
    locale,
    manager: { name: manager, password },
  });
  if (run.success) return run.data;
  const [issue] = run.error.issues;
  const source = SOURCES[issue?.path.join(".") ?? ""] ?? file ?? "The password";
  throw new UsageError(`${source}: ${issue?.message}.`);
}

async function add(db: Db, id: string, run: FirstRun | null): Promise<string> {
  const taken = new UsageError(`The chain already has a shop "${id}". See: grainpass shop list`);
  if (!run) {
    if (!(await addShop(db, id, Date.now()))) throw taken;
    return `Added the shop "${id}". To set it up, run this again with ${SET_UP_FLAGS}.`;
  }
  const passwordHash = await hashPassword(run.manager.password);
  await db.transaction().execute(async (tx) => {
    await addShop(tx, id, Date.now());
    if (!(await setUpShop(tx, run, passwordHash, Date.now(), "command-line"))) throw taken;
  });
  return `The shop "${id}" is set up. ${run.manager.name} can sign in at /office/?shop=${id}`;
}

/** A shop that has no manager yet, as a new chain's first, can still be set up. */
export async function addShopToChain(id: string, options: AddOptions): Promise<void> {
  checkShopId(id);
  await requireChain(options);
  const run = await readFirstRun(options);
  const { db } = await openOrMakeStore(options);
  const said = await inShop(id, () => add(db, id, run)).finally(() => db.destroy());
  process.stdout.write(`${said}\n`);
}
