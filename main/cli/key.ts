import type { Command } from "commander";
import { addStoreOptions, type StoreFlags } from "./data-option.ts";
import { openOrMakeStore, withShopStore } from "./shop-store.ts";
import { UsageError } from "./usage-error.ts";

async function createKey(options: StoreFlags & { name: string }): Promise<void> {
  const { line } = await import("../contract/session.ts");
  const name = line(64).safeParse(options.name);
  if (!name.success) throw new UsageError(`--name: ${name.error.issues[0]?.message}.`);
  const { createApiKey } = await import("../store/api-keys.ts");
  const { db } = await openOrMakeStore(options);
  try {
    process.stdout.write(`${await createApiKey(db, name.data, Date.now())}\n`);
  } finally {
    await db.destroy();
  }
}

async function listKeys({ json, ...flags }: StoreFlags & { json?: boolean }): Promise<void> {
  const { listApiKeys } = await import("../store/api-keys.ts");
  const keys = await withShopStore(flags, ({ db }) => listApiKeys(db));
  const lines = keys.map(({ id, name, createdAtMs, revokedAtMs }) => {
    const created = new Date(createdAtMs).toISOString().slice(0, 10);
    return `${id}  ${created}  ${revokedAtMs === null ? "active " : "revoked"}  ${name}`;
  });
  const text = lines.join("\n") || "There are no keys. Make one with: grainpass key create";
  process.stdout.write(`${json ? JSON.stringify({ keys }) : text}\n`);
}

async function revokeKey(which: string, flags: StoreFlags): Promise<void> {
  const { listApiKeys, revokeApiKey } = await import("../store/api-keys.ts");
  await withShopStore(flags, async ({ db }) => {
    const wanted = which.trim().normalize("NFC");
    const named = (await listApiKeys(db)).filter(({ id, name }) => [id, name].includes(wanted));
    const active = named.filter(({ revokedAtMs }) => revokedAtMs === null);
    const key = active[0] ?? named[0];
    // What was given is not repeated, since it may be the key itself.
    if (!key) throw new UsageError("No key has that id or name. See: grainpass key list");
    if (active.length > 1) {
      const ids = active.map(({ id }) => id).join(", ");
      throw new UsageError(`Several keys are named "${wanted}". Give one of their ids: ${ids}`);
    }
    await revokeApiKey(db, key.id, "command-line", Date.now());
    process.stdout.write(`The key "${key.name}" is revoked.\n`);
  });
}

export function registerKey(program: Command): void {
  const key = program
    .command("key")
    .description("manage the keys with which till software calls the API");
  addStoreOptions(key.command("create"))
    .description("print a new API key, which cannot be shown again")
    .requiredOption("--name <name>", "what the key is for, as the audit log will name it")
    .action(createKey);
  addStoreOptions(key.command("list"))
    .description("list the keys' ids and names")
    .option("--json", "print one JSON object")
    .action(listKeys);
  addStoreOptions(key.command("revoke"))
    .description("stop a key from working, at once and for good")
    .argument("<id-or-name>", "as `key list` shows it")
    .action(revokeKey);
}
