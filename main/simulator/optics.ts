import type { GreyImage } from "../photo/image.ts";
import { blurInPlace, type Plane } from "./blur.ts";
import { viewOf } from "./pose.ts";
import type { Shot } from "./shot.ts";

/** Fills `light` with what reaches one row of the sensor, in grey levels. */
export type RowRenderer = (y: number, light: Float32Array) => void;

/** Over this many pixels, a straight line is within a hundredth of a pixel of the true view. */
const SPAN_PX = 16;
/** A square pixel's variance along one axis, in its own pixels. */
const PIXEL_VARIANCE = 1 / 12;
/** Positions on the screen are fixed-point numbers. This leaves room for 16,384 pixels. */
const FRACTION_BITS = 16;
const ONE = 1 << FRACTION_BITS;
const GRID_BITS = 8;

/** The screen with `border` pixels of its surround, blurred as the sensor will see it. */
function blurredScene(screen: GreyImage, surround: number, border: number, sigmaPx: number): Plane {
  const width = screen.width + 2 * border;
  const height = screen.height + 2 * border;
  const data = new Float32Array(width * height).fill(surround);
  for (let y = 0; y < screen.height; y++) {
    const row = screen.data.subarray(y * screen.width, (y + 1) * screen.width);
    data.set(row, (y + border) * width + border);
  }
  const scene = { width, height, data };
  blurInPlace(scene, sigmaPx);
  return scene;
}

/**
 * The panel's brightness across one of its pixels, after the lens and the sensor pixel's area have
 * weakened it. Sampling this at the sensor's pitch is what makes moiré.
 */
function gridProfile(shot: Shot, magnification: number): Float32Array {
  const phasePerPx = Math.PI / magnification;
  const lens = Math.exp(-2 * (phasePerPx * shot.blurPx) ** 2);
  const depth = (shot.panelGrid * lens * Math.sin(phasePerPx)) / phasePerPx;
  const steps = 1 << GRID_BITS;
  return Float32Array.from(
    { length: steps },
    (_, step) => 1 + depth * Math.cos((2 * Math.PI * (step + 0.5)) / steps),
  );
}

/** Everything between the screen and the sensor: pose, lens, blur, panel grid and exposure. */
export function projectScreen(
  screen: GreyImage,
  sensor: { readonly width: number; readonly height: number },
  shot: Shot,
): RowRenderer {
  const { toScreen, magnification } = viewOf(screen, sensor, shot);
  // Bilinear sampling already blurs by one pixel's variance more than the panel's pixels do.
  const variance = (shot.blurPx ** 2 + PIXEL_VARIANCE) / magnification ** 2 - PIXEL_VARIANCE;
  const sigmaPx = Math.sqrt(Math.max(0, variance));
  const border = Math.ceil(3 * sigmaPx) + 2;
  const { width, height, data } = blurredScene(screen, shot.surroundLevel, border, sigmaPx);
  const grid = gridProfile(shot, magnification);
  const { surroundLevel, exposure } = shot;
  const lossPerSquaredPx = (4 * shot.vignetting) / (sensor.width ** 2 + sensor.height ** 2);
  const origin = border - 0.5;
  const limit = 1 << (30 - FRACTION_BITS);

  return (y, light) => {
    const squaredY = (y + 0.5 - sensor.height / 2) ** 2;
    const brightnessAt = (x: number): number =>
      exposure * (1 - lossPerSquaredPx * ((x + 0.5 - sensor.width / 2) ** 2 + squaredY));
    let from = toScreen(0.5, y + 0.5);
    for (let start = 0; start < light.length; start += SPAN_PX) {
      const to = toScreen(start + SPAN_PX + 0.5, y + 0.5);
      const end = Math.min(light.length, start + SPAN_PX);
      let brightness = brightnessAt(start);
      const brightnessStep = (brightnessAt(start + SPAN_PX) - brightness) / SPAN_PX;
      const isNear =
        Math.max(Math.abs(from.x), Math.abs(from.y), Math.abs(to.x), Math.abs(to.y)) < limit;
      let u = isNear ? ((from.x + origin) * ONE) | 0 : -ONE;
      let v = ((from.y + origin) * ONE) | 0;
      const stepU = isNear ? (((to.x - from.x) * ONE) / SPAN_PX) | 0 : 0;
      const stepV = (((to.y - from.y) * ONE) / SPAN_PX) | 0;
      for (let x = start; x < end; x++) {
        const column = u >> FRACTION_BITS;
        const row = v >> FRACTION_BITS;
        let level = surroundLevel;
        if (column >= 0 && row >= 0 && column < width - 1 && row < height - 1) {
          const phaseU = u & (ONE - 1);
          const phaseV = v & (ONE - 1);
          const at = row * width + column;
          const topLeft = data[at] as number;
          const bottomLeft = data[at + width] as number;
          const across = phaseU * (1 / ONE);
          const top = topLeft + ((data[at + 1] as number) - topLeft) * across;
          const bottom = bottomLeft + ((data[at + width + 1] as number) - bottomLeft) * across;
          level =
            (top + (bottom - top) * phaseV * (1 / ONE)) *
            (grid[phaseU >> (FRACTION_BITS - GRID_BITS)] as number) *
            (grid[phaseV >> (FRACTION_BITS - GRID_BITS)] as number);
        }
        light[x] = level * brightness;
        brightness += brightnessStep;
        u = (u + stepU) | 0;
        v = (v + stepV) | 0;
      }
      from = to;
    }
  };
}
