import type { GreyImage } from "../../main/photo/image.ts";
import type { FrameSize } from "../../main/prnu/types.ts";
import { photograph } from "../../main/simulator/photograph.ts";
import { syntheticSensor } from "../../main/simulator/sensor.ts";
import { handHeldShot } from "../../main/simulator/shot.ts";

export type Camera = (screen: GreyImage) => Promise<Uint8Array>;

export const FRAME_12MP: FrameSize = { width: 4000, height: 3000 };
/** Phones save at about this quality. */
const JPEG_QUALITY = 92;

/** A simulated phone. Each photo has another pose and other shot noise. */
export function simulatedCamera(size: FrameSize, strength?: number): Camera {
  const sensor = syntheticSensor({ seed: "bench", ...size, strength });
  let shots = 0;
  return (screen) =>
    photograph(screen, sensor, handHeldShot(`bench:${shots++}`, { jpegQuality: JPEG_QUALITY }));
}
