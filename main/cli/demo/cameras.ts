import type { GreyImage } from "../../photo/image.ts";
import { photograph } from "../../simulator/photograph.ts";
import { donorSensor, type Sensor, syntheticSensor } from "../../simulator/sensor.ts";
import { handHeldShot } from "../../simulator/shot.ts";

/** Answers what the kiosk shows with a JPEG. */
export type Camera = (screen: GreyImage) => Promise<Uint8Array>;

/** Smaller than a real phone's, so that the demo is quick on a till. */
const SENSOR_PX = { width: 2560, height: 1920 };
/** A customer who follows the guide and fills the view. */
const CAREFUL = { fill: 0.85, blurPx: 0.8, tiltDeg: 10, jpegQuality: 90 };
const STOLEN_PHOTOS = 3;
const WALL: GreyImage = { width: 400, height: 300, data: new Uint8Array(400 * 300).fill(190) };

export function newSensor(owner: string): Sensor {
  return syntheticSensor({ seed: owner, ...SENSOR_PX });
}

export function handHeldCamera(name: string, sensor: Sensor): Camera {
  let shots = 0;
  return (screen) => photograph(screen, sensor, handHeldShot(`${name}:${shots++}`, CAREFUL));
}

/** The forger's own sensor, overlaid with the pattern found in the victim's photos of a wall. */
export async function forgedSensor(own: Sensor, victim: Sensor): Promise<Sensor> {
  const stolen = new Float32Array(own.gain.length);
  for (let count = 0; count < STOLEN_PHOTOS; count++) {
    const shot = handHeldShot(`wall:${count}`, {
      panelGrid: 0,
      surroundLevel: 190,
      jpegQuality: 95,
    });
    const { gain } = await donorSensor(await photograph(WALL, victim, shot));
    for (let i = 0; i < gain.length; i++)
      stolen[i] = (stolen[i] as number) + (gain[i] as number) / STOLEN_PHOTOS;
  }
  return { ...own, gain: own.gain.map((gain, i) => gain * (stolen[i] as number)) };
}
