import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { prepareZXingModule, readBarcodes } from "zxing-wasm/reader";
import type { GreyImage } from "../photo/image.ts";
import { binarise } from "./binarise.ts";
import { reduce } from "./reduce.ts";
import type { Point } from "./warp.ts";

export interface QrCode {
  readonly text: string;
  /** In photo pixels: the code's own top left, top right, bottom right and bottom left. */
  readonly corners: readonly [Point, Point, Point, Point];
}

/**
 * Short sides to read at, in order. The first suits nearly every photo, the larger ones a distant
 * code, and the smaller ones moiré. Readers fail on large noisy photos (zxing/zxing#1416).
 */
const READING_SIDES_PX = [640, 1100, 420, 1900, 260];
/** A shop may have posters with codes of their own beside the kiosk. */
const MAX_CODES = 4;

let loading: Promise<unknown> | undefined;

/** Without the local file, zxing-wasm would fetch its code from a CDN. */
async function loadReader(): Promise<unknown> {
  const path = createRequire(import.meta.url).resolve("zxing-wasm/reader/zxing_reader.wasm");
  const wasmBinary = new Uint8Array(await readFile(path)).buffer;
  return prepareZXingModule({ overrides: { wasmBinary }, fireImmediately: true });
}

/** zxing-wasm takes raw pixels only as RGBA. */
function toRgba({ width, height, data }: GreyImage): Parameters<typeof readBarcodes>[0] {
  const words = new Int32Array(data.length);
  for (let i = 0; i < data.length; i++) words[i] = Math.imul(data[i] as number, 0x01010101);
  return { width, height, data: new Uint8ClampedArray(words.buffer), colorSpace: "srgb" };
}

async function readReduced(reduced: GreyImage, factor: number): Promise<QrCode[]> {
  const results = await readBarcodes(toRgba(reduced), {
    formats: ["QRCode"],
    tryHarder: true,
    tryRotate: false,
    tryInvert: false,
    tryDownscale: false,
    maxNumberOfSymbols: MAX_CODES,
  });
  const enlarge = ({ x, y }: Point): Point => ({ x: x * factor, y: y * factor });
  return results.map(({ text, position, isMirrored }) => {
    const { topLeft, topRight, bottomRight, bottomLeft } = position;
    // zxing lists the corners clockwise in the photo, also when the code is mirrored.
    const [second, fourth] = isMirrored ? [bottomLeft, topRight] : [topRight, bottomLeft];
    return {
      text,
      corners: [enlarge(topLeft), enlarge(second), enlarge(bottomRight), enlarge(fourth)],
    };
  });
}

/** The QR codes in a photo. It tries one size after another until it reads a wanted one. */
export async function readQrCodes(
  photo: GreyImage,
  isWanted: (text: string) => boolean = () => true,
): Promise<QrCode[]> {
  loading ??= loadReader();
  await loading;
  const shortSide = Math.min(photo.width, photo.height);
  const factors = READING_SIDES_PX.map((side) => Math.max(1, Math.round(shortSide / side)));
  const codes = new Map<string, QrCode>();
  const findsWanted = async (reduced: GreyImage, factor: number): Promise<boolean> => {
    for (const code of await readReduced(reduced, factor)) codes.set(code.text, code);
    return [...codes.keys()].some(isWanted);
  };
  for (const factor of new Set(factors)) {
    const reduced = reduce(photo, factor);
    if ((await findsWanted(reduced, factor)) || (await findsWanted(binarise(reduced), factor)))
      break;
  }
  return [...codes.values()];
}
