import { bytes, floats, kernels, reserve } from "./kernels.ts";
import { BANDS, CELL_VALUES, TILE_VALUES, tileGrid } from "./layout.ts";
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
}

const MAGIC = 0x50465047; // "GPFP"
const FORMAT_VERSION = 1;
const HEADER_WORDS = 7;
const PACKED_TILE_BYTES = TILE_VALUES / 4;
/** Two bits keep 88 % of a pattern's energy (see native/cells.ts). */
const KEPT_BY_PACKING = 0.8825;

const tileCells = reserve(TILE_VALUES);
const sums = reserve(4 * TILE_VALUES);
const packedTile = reserve(PACKED_TILE_BYTES);

function half(photos: number, weights: Float32Array, packed: Uint8Array): Half {
  return {
    photos,
    weights,
    packed,
    load(tile: number, address: number): void {
      const from = tile * PACKED_TILE_BYTES;
      bytes.set(packed.subarray(from, from + PACKED_TILE_BYTES), packedTile);
      kernels.unpack(packedTile, TILE_VALUES, address);
    },
  };
}

/** Adds up patterns of one orientation, each cell by its weight. */
export function buildHalf(size: FrameSize, patterns: readonly Pattern[], photos: number): Half {
  const { tiles } = tileGrid(size);
  const energies = new Float32Array(tiles * BANDS);
  const packed = new Uint8Array(tiles * PACKED_TILE_BYTES);
  for (let tile = 0; tile < tiles; tile++) {
    floats.fill(0, sums / 4, sums / 4 + TILE_VALUES);
    for (const pattern of patterns) {
      pattern.load(tile, tileCells);
      for (let band = 0; band < BANDS; band++) {
        const weight = pattern.weights[tile * BANDS + band] as number;
        const at = band * CELL_VALUES;
        kernels.accumulate(sums + 4 * at, tileCells + at, CELL_VALUES, weight);
        (energies[tile * BANDS + band] as number) += weight * weight;
      }
    }
    for (let at = 0; at < TILE_VALUES; at += CELL_VALUES) {
      kernels.pack(sums + 4 * at, CELL_VALUES, packedTile + at / 4);
    }
    packed.set(
      bytes.subarray(packedTile, packedTile + PACKED_TILE_BYTES),
      tile * PACKED_TILE_BYTES,
    );
  }
  const weights = energies.map((energy) => Math.sqrt(KEPT_BY_PACKING * energy));
  return half(photos, weights, packed);
}

function sectionBytes(size: FrameSize): { weights: number; packed: number; total: number } {
  const { tiles } = tileGrid(size);
  const [weights, packed] = [4 * BANDS * tiles, PACKED_TILE_BYTES * tiles];
  return { weights, packed, total: 4 * HEADER_WORDS + 2 * (weights + packed) };
}

/** The format is laid out in docs/recognition.md. WebAssembly, and so this, is little-endian. */
export function encodeFingerprint(fingerprint: Fingerprint): FingerprintBytes {
  const { width, height, halves, refined } = fingerprint;
  const photos = halves.map((each) => each.photos);
  const header = Uint32Array.of(MAGIC, FORMAT_VERSION, width, height, ...photos, Number(refined));
  const stored = new Uint8Array(sectionBytes(fingerprint).total);
  let at = 0;
  for (const part of [header, ...halves.flatMap((each) => [each.weights, each.packed])]) {
    stored.set(new Uint8Array(part.buffer, part.byteOffset, part.byteLength), at);
    at += part.byteLength;
  }
  return stored;
}

/** Throws on anything but a whole fingerprint: the store has already authenticated these bytes. */
export function decodeFingerprint(stored: FingerprintBytes): Fingerprint {
  const copyOf = (from: number, length: number): ArrayBuffer =>
    new Uint8Array(stored.subarray(from, from + length)).buffer;
  if (stored.length < 4 * HEADER_WORDS) throw new Error("This is not a fingerprint.");
  const header = new Uint32Array(copyOf(0, 4 * HEADER_WORDS));
  const [magic, version, width = 0, height = 0, photosA = 0, photosB = 0, refined] = header;
  if (magic !== MAGIC) throw new Error("This is not a fingerprint.");
  if (version !== FORMAT_VERSION) throw new Error(`Fingerprint format ${version} is unknown.`);
  const { weights, packed, total } = sectionBytes({ width, height });
  if (stored.length !== total) throw new Error("The fingerprint's length does not fit its size.");
  const read = (from: number, photos: number): Half =>
    half(
      photos,
      new Float32Array(copyOf(from, weights)),
      stored.subarray(from + weights, from + weights + packed),
    );
  const start = 4 * HEADER_WORDS;
  const halves = [read(start, photosA), read(start + weights + packed, photosB)] as const;
  return { width, height, halves, refined: refined === 1 };
}
