import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { expect } from "vitest";
import { prepareZXingModule, readBarcodes } from "zxing-wasm/reader";

// Without its local file, zxing would ask a CDN.
const wasm = await readFile(
  createRequire(import.meta.url).resolve("zxing-wasm/reader/zxing_reader.wasm"),
);
prepareZXingModule({ overrides: { wasmBinary: new Uint8Array(wasm).buffer } });

/** The text of the one QR code in a screenshot. Fails if there is none, or a second. */
export async function readQrCode(png: Uint8Array): Promise<string> {
  const codes = await readBarcodes(png, { formats: ["QRCode"] });
  expect(codes).toHaveLength(1);
  return codes[0]?.text ?? "";
}
