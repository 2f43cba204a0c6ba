import { bytes, floats, kernels, reserve } from "./kernels.ts";
import { BANDS, CELL_VALUES, TILE_VALUES } from "./layout.ts";
import type { Pattern } from "./pattern.ts";

/** Some tiles of a pattern at two bits a value. Weights and values follow the order of `tiles`. */
export interface PackedTiles {
  readonly tiles: readonly number[];
  readonly weights: Float32Array;
  readonly packed: Uint8Array;
}

export const PACKED_TILE_BYTES = TILE_VALUES / 4;
/** Two bits keep 88 % of a pattern's energy (see native/cells.ts). */
export const KEPT_BY_PACKING = 0.8825;

const tileCells = reserve(TILE_VALUES);
const sums = reserve(4 * TILE_VALUES);
const packedTile = reserve(PACKED_TILE_BYTES);

/** Adds up patterns of one orientation, each cell by its weight. */
export function packTiles(patterns: readonly Pattern[], tiles: readonly number[]): PackedTiles {
  const energies = new Float32Array(tiles.length * BANDS);
  const packed = new Uint8Array(tiles.length * PACKED_TILE_BYTES);
  for (const [place, tile] of tiles.entries()) {
    floats.fill(0, sums / 4, sums / 4 + TILE_VALUES);
    for (const pattern of patterns) {
      pattern.load(tile, tileCells);
      for (let band = 0; band < BANDS; band++) {
        const weight = pattern.weights[tile * BANDS + band] as number;
        const at = band * CELL_VALUES;
        kernels.accumulate(sums + 4 * at, tileCells + at, CELL_VALUES, weight);
        (energies[place * BANDS + band] as number) += weight * weight;
      }
    }
    for (let at = 0; at < TILE_VALUES; at += CELL_VALUES) {
      kernels.pack(sums + 4 * at, CELL_VALUES, packedTile + at / 4);
    }
    packed.set(
      bytes.subarray(packedTile, packedTile + PACKED_TILE_BYTES),
      place * PACKED_TILE_BYTES,
    );
  }
  return { tiles, packed, weights: energies.map((energy) => Math.sqrt(KEPT_BY_PACKING * energy)) };
}

/** Puts the cells of the tile that is stored at `place` into kernel memory. */
export function unpackTile(packed: Uint8Array, place: number, address: number): void {
  const from = place * PACKED_TILE_BYTES;
  bytes.set(packed.subarray(from, from + PACKED_TILE_BYTES), packedTile);
  kernels.unpack(packedTile, TILE_VALUES, address);
}

/** As a pattern of a frame with `cells` cells. Only its own tiles have weight, or can be loaded. */
export function unpacked({ tiles, weights, packed }: PackedTiles, cells: number): Pattern {
  const spread = new Float32Array(cells);
  for (const [place, tile] of tiles.entries()) {
    spread.set(weights.subarray(place * BANDS, (place + 1) * BANDS), tile * BANDS);
  }
  return {
    weights: spread,
    load: (tile, address): void => unpackTile(packed, tiles.indexOf(tile), address),
  };
}
