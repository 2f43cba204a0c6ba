import type { Photo } from "../photo/image.ts";
import { BANDS, frameSize, TILE_VALUES, tileGrid } from "./layout.ts";
import type { Residual } from "./types.ts";

/** A residual in the making, in shared memory. Any number of threads can fill it together. */
export interface SharedResidual {
  readonly residual: Residual;
  /** One counter: how many rows of tiles the threads have taken. */
  readonly nextRow: Int32Array;
  /** Set for a tile, at any time, once it is known not to count. It may then stay blank. */
  readonly unwanted: Uint8Array;
}

/** `allocate` gives at least so many bytes. */
export function sharedResidual(
  photo: Photo,
  allocate = (bytes: number): SharedArrayBuffer => new SharedArrayBuffer(bytes),
): SharedResidual {
  const size = frameSize(photo);
  const { tiles } = tileGrid(size);
  const data = new Int8Array(allocate(tiles * TILE_VALUES), 0, tiles * TILE_VALUES);
  const weights = new Float32Array(new SharedArrayBuffer(tiles * BANDS * 4));
  return {
    residual: {
      ...size,
      mirrorTagged: photo.mirrorTagged,
      upright: photo.height > photo.width,
      data,
      weights,
    },
    nextRow: new Int32Array(new SharedArrayBuffer(4)),
    unwanted: new Uint8Array(new SharedArrayBuffer(tiles)),
  };
}
