import { BANDS, tileGrid } from "./layout.ts";
import { PACKED_TILE_BYTES, type PackedTiles, packTiles, unpackTile } from "./packing.ts";
import type { Pattern } from "./pattern.ts";
import type { FingerprintBytes, FrameSize } from "./types.ts";

/** The sum of some photos' residuals, at two bits a value. */
export interface Half extends Pattern {
  readonly photos: number;
  readonly packed: Uint8Array;
}

/**
 * The halves share no photo, so what they have in common is the sensor. The second is empty when
 * there was one photo. Once `refined`, the first holds all of enrolment and never changes again.
 */
export interface Fingerprint extends FrameSize {
  readonly halves: readonly [Half, Half];
  readonly refined: boolean;
  /** Of the photos that went into it, oldest first, for the triangle test. */
  readonly sketches: readonly PackedTiles[];
}

const MAGIC = 0x50465047; // "GPFP"
const FORMAT_VERSION = 1;

function half(photos: number, { weights, packed }: Omit<PackedTiles, "tiles">): Half {
  return { photos, weights, packed, load: (tile, at): void => unpackTile(packed, tile, at) };
}

export function buildHalf(size: FrameSize, patterns: readonly Pattern[], photos: number): Half {
  return half(photos, packTiles(patterns, [...Array(tileGrid(size).tiles).keys()]));
}

/** The format is laid out in docs/recognition.md. WebAssembly, and so this, is little-endian. */
export function encodeFingerprint(fingerprint: Fingerprint): FingerprintBytes {
  const { width, height, halves, refined, sketches } = fingerprint;
  const parts = [
    Uint32Array.of(MAGIC, FORMAT_VERSION, width, height, Number(refined), sketches.length),
    ...halves.flatMap(({ photos, weights, packed }) => [Uint32Array.of(photos), weights, packed]),
    ...sketches.flatMap(({ tiles, weights, packed }) => [
      Uint32Array.of(tiles.length, ...tiles),
      weights,
      packed,
    ]),
  ];
  const stored = new Uint8Array(parts.reduce((length, part) => length + part.byteLength, 0));
  let at = 0;
  for (const part of parts) {
    stored.set(new Uint8Array(part.buffer, part.byteOffset, part.byteLength), at);
    at += part.byteLength;
  }
  return stored;
}

/** Throws on anything but a whole fingerprint: the store has already authenticated these bytes. */
export function decodeFingerprint(stored: FingerprintBytes): Fingerprint {
  const misfit = (): Error => new Error("The fingerprint's length does not fit its contents.");
  let at = 0;
  const take = (length: number): Uint8Array => {
    at += length;
    if (at > stored.length) throw misfit();
    return stored.subarray(at - length, at);
  };
  // Copied, since the bytes need not lie on a multiple of four.
  const aligned = (words: number): ArrayBuffer => new Uint8Array(take(4 * words)).buffer;
  const word = (): number => new Uint32Array(aligned(1))[0] as number;
  const cells = (tiles: number): Omit<PackedTiles, "tiles"> => ({
    weights: new Float32Array(aligned(tiles * BANDS)),
    packed: take(tiles * PACKED_TILE_BYTES),
  });

  if (word() !== MAGIC) throw new Error("This is not a fingerprint.");
  const version = word();
  if (version !== FORMAT_VERSION) throw new Error(`Fingerprint format ${version} is unknown.`);
  const [width, height, refined, sketchCount] = [word(), word(), word() === 1, word()];
  const { tiles } = tileGrid({ width, height });
  const halves = [half(word(), cells(tiles)), half(word(), cells(tiles))] as const;
  const sketches: PackedTiles[] = [];
  while (sketches.length < sketchCount) {
    const own = [...new Uint32Array(aligned(word()))];
    sketches.push({ tiles: own, ...cells(own.length) });
  }
  if (at !== stored.length) throw misfit();
  return { width, height, halves, refined, sketches };
}
