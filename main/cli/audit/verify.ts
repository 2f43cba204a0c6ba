import { createPublicKey, type KeyObject } from "node:crypto";
import { type FileHandle, open } from "node:fs/promises";
import { verifyAuditLog } from "../../audit/chain/verify.ts";
import { type FileReport, verifyExport } from "../../audit/export/verify-file.ts";
import { errorCode } from "../../store/startup-error.ts";
import { unreadable } from "../unreadable.ts";
import { UsageError } from "../usage-error.ts";
import { withProgress } from "./progress.ts";
import { print, type ShopOptions, withShop } from "./shop.ts";

const BROKEN = 1;
/** A public key in PEM has 113. */
const MAX_KEY_BYTES = 4096;
const UTF16_MARK = 0xfeff;

interface VerifyOptions extends ShopOptions {
  readonly file?: string;
  readonly key?: string;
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

async function verifyFile(path: string, keyPath: string): Promise<FileReport> {
  const key = await readPublicKey(keyPath);
  const report = await reading(path, (file) => verifyExport(file, key));
  if (report) return report;
  throw new UsageError(`${path} is not JSON Lines. Only an export with --format jsonl is signed.`);
}

export async function verify({ data, file, key, json }: VerifyOptions): Promise<void> {
  if ((file === undefined) !== (key === undefined))
    throw new UsageError("--file and --key go together. `grainpass audit key` prints the key.");
  const report =
    file !== undefined && key !== undefined
      ? await verifyFile(file, key)
      : await withShop(data, (store, dataDir) =>
          withProgress("Checking", (onProgress) => verifyAuditLog(store, dataDir, { onProgress })),
        );
  print(json, report, report.summary);
  if (report.status === "broken") process.exitCode = BROKEN;
}
