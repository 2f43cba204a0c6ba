import { type Seed, seededUniform } from "./random.ts";

/** How one photo of a screen is taken. */
export interface Shot {
  /** Decides the shot noise, together with the sensor and what the screen shows. */
  readonly seed: Seed;
  /** The angle between the lens's axis and the screen's normal, and the direction it leans in. */
  readonly tiltDeg: number;
  readonly tiltDirectionDeg: number;
  /** About the lens's axis. At 0 the screen's long side lies along the sensor's. */
  readonly rollDeg: number;
  /** How much of the frame the screen spans, in the direction where that is more. */
  readonly fill: number;
  /** From the frame's centre. At ±1 the screen touches the frame's edge. */
  readonly offsetX: number;
  readonly offsetY: number;
  /** How far the frame's corners are displaced, as a share of their radius. Barrel is positive. */
  readonly lensBend: number;
  /** The optics' standard deviation, in sensor pixels. */
  readonly blurPx: number;
  /** The depth of the dark lines between the panel's pixels before any blur, from 0 to 1. */
  readonly panelGrid: number;
  /** At 1, the middle of the photo has the screen's grey levels. */
  readonly exposure: number;
  /** The share of the light that is lost in the frame's corners. */
  readonly vignetting: number;
  /** The grey level around the screen. */
  readonly surroundLevel: number;
  readonly jpegQuality: number;
}

/** A plausible photo by a customer. The same seed gives the same shot. */
export function handHeldShot(seed: Seed, overrides: Partial<Shot> = {}): Shot {
  const between = seededUniform(`shot:${seed}`);
  return {
    seed,
    tiltDeg: between(0, 25),
    tiltDirectionDeg: between(0, 360),
    rollDeg: between(-10, 10),
    fill: between(0.5, 1),
    offsetX: between(-0.7, 0.7),
    offsetY: between(-0.7, 0.7),
    lensBend: between(-0.02, 0.02),
    blurPx: between(0.6, 1.5),
    panelGrid: between(0.2, 0.6),
    exposure: between(0.75, 1.1),
    vignetting: between(0.05, 0.25),
    surroundLevel: between(15, 90),
    jpegQuality: Math.floor(between(75, 96)),
    ...overrides,
  };
}
