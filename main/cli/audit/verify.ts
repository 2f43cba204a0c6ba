import { createPublicKey, type KeyObject } from "node:crypto";
import { type FileHandle, open } from "node:fs/promises";
import { verifyAuditLog } from "../../audit/chain/verify.ts";
import { type FileReport, verifyExport } from "../../audit/export/verify-file.ts";
import type { ChainReport } from "../../contract/audit-proof.ts";
import type { Store } from "../../store/open.ts";
import { listShopIds } from "../../store/postgres/shops.ts";
import { inShop } from "../../store/shop-scope.ts";
import { errorCode } from "../../store/startup-error.ts";
import { unreadable } from "../unreadable.ts";
import { UsageError } from "../usage-error.ts";
import { withProgress } from "./progress.ts";
import { print, type ShopOptions, withShop } from "./shop.ts";

const BROKEN = 1;
/** A public key in PEM has 113. */
const MAX_KEY_BYTES = 4096;
const UTF16_MARK = 0xfeff;

const WORST_FIRST = ["broken", "unavailable", "acknowledged", "intact"] as const;

interface AllShopsReport extends Pick<ChainReport, "status" | "summary"> {
  readonly shops: (ChainReport & { readonly shop: string })[];
}

interface VerifyOptions extends ShopOptions {
  readonly file?: string;
  readonly key?: string;
  readonly allShops?: boolean;
}

async function reading<T>(path: string, read: (file: FileHandle) => Promise<T>): Promise<T> {
  let file: FileHandle | undefined;
  try {
    file = await open(path);
    return await read(file);
  } catch (error) {
    if (!/^E[A-Z]+$/.test(errorCode(error))) throw error;
    throw unreadable(path, error);
  } finally {
    await file?.close();
  }
}

async function readPublicKey(path: string): Promise<KeyObject> {
  const { buffer, bytesRead } = await reading(path, (file) =>
    file.read(Buffer.alloc(MAX_KEY_BYTES)),
  );
  // Windows PowerShell saves what a command prints as UTF-16.
  const text = buffer.toString(
    buffer.readUInt16LE() === UTF16_MARK ? "utf16le" : "utf8",
    0,
    bytesRead,
  );
  const [, base64 = ""] = /-----BEGIN PUBLIC KEY-----([^-]*)-----END/.exec(text) ?? [];
  const refusal = new UsageError(`${path} is no public key from \`grainpass audit key\`.`);
  let key: KeyObject;
  try {
    key = createPublicKey({ key: Buffer.from(base64, "base64"), format: "der", type: "spki" });
  } catch {
    throw refusal;
  }
  if (key.asymmetricKeyType !== "ed25519") throw refusal;
  return key;
}

async function verifyFile(path: string, keyPath: string, shop?: string): Promise<FileReport> {
  const key = await readPublicKey(keyPath);
  const report = await reading(path, (file) => verifyExport(file, key, shop));
  if (report) return report;
  throw new UsageError(`${path} is not JSON Lines. Only an export with --format jsonl is signed.`);
}

function verifyShop(store: Store, dataDir: string, verb = "Checking"): Promise<ChainReport> {
  return withProgress(verb, (onProgress) => verifyAuditLog(store, dataDir, { onProgress }));
}

async function verifyAllShops(store: Store, dataDir: string): Promise<AllShopsReport> {
  if (!store.cluster) throw new UsageError("SQLite holds one shop. --all-shops needs --database.");
  const shops: AllShopsReport["shops"] = [];
  for (const shop of await listShopIds(store.db)) {
    await store.formerKeys?.meet(shop);
    const report = await inShop(shop, () => verifyShop(store, dataDir, `Checking ${shop}`));
    shops.push({ shop, ...report });
  }
  const broken = shops.filter(({ status }) => status === "broken").map(({ shop }) => shop);
  const summary = [
    ...shops.map(({ shop, summary }) => `${shop}: ${summary.replaceAll("\n", "\n  ")}`),
    ...(broken.length > 0 ? [`Broken: ${broken.join(", ")}`] : []),
  ].join("\n");
  const status = WORST_FIRST.find((worst) => shops.some((each) => each.status === worst));
  return { status: status ?? "unavailable", summary, shops };
}

export async function verify({
  file,
  key,
  allShops,
  json,
  ...flags
}: VerifyOptions): Promise<void> {
  if ((file === undefined) !== (key === undefined))
    throw new UsageError("--file and --key go together. `grainpass audit key` prints the key.");
  const report =
    file !== undefined && key !== undefined
      ? await verifyFile(file, key, flags.shop)
      : await withShop<ChainReport | AllShopsReport>(flags, allShops ? verifyAllShops : verifyShop);
  print(json, report, report.summary);
  if (report.status === "broken") process.exitCode = BROKEN;
}
