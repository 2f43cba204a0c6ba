import type { Point } from "../challenge/warp.ts";
import type { Shot } from "./shot.ts";

interface Size {
  readonly width: number;
  readonly height: number;
}

export interface View {
  /** The point of the screen that a point of the sensor sees, each in its own pixels. */
  readonly toScreen: (x: number, y: number) => Point;
  /** Sensor pixels per screen pixel, at the screen's centre. */
  readonly magnification: number;
}

/** In the screen's long sides, when it fills the frame: a phone's main lens, 26 mm equivalent. */
const FULL_FRAME_DISTANCE = 0.75;
/** Where a ray that misses the screen's plane is said to land. */
const OFF_SCREEN: Point = { x: -1e6, y: -1e6 };

function turn({ x, y }: Point, degrees: number): Point {
  const [sin, cos] = [Math.sin((degrees * Math.PI) / 180), Math.cos((degrees * Math.PI) / 180)];
  return { x: x * cos - y * sin, y: x * sin + y * cos };
}

/** A pinhole camera with a radial bend, posed as the shot says. */
export function viewOf(screen: Size, sensor: Size, shot: Shot): View {
  const isCrossed = screen.width >= screen.height !== sensor.width >= sensor.height;
  const rollDeg = shot.rollDeg + (isCrossed ? 90 : 0);
  const distance =
    (FULL_FRAME_DISTANCE * Math.max(screen.width, screen.height)) / Math.min(1, shot.fill);
  const tilt = (shot.tiltDeg * Math.PI) / 180;
  const [foreshortening, recession] = [Math.cos(tilt), Math.sin(tilt) / distance];

  const corners = [-0.5, 0.5].flatMap((across) =>
    [-0.5, 0.5].map((down) => {
      const corner = { x: across * screen.width, y: down * screen.height };
      const { x, y } = turn(corner, -shot.tiltDirectionDeg);
      const depth = 1 + x * recession;
      const seen = { x: (x * foreshortening) / depth, y: y / depth };
      return turn(seen, shot.tiltDirectionDeg + rollDeg);
    }),
  );
  const [xs, ys] = [corners.map(({ x }) => x), corners.map(({ y }) => y)];
  const extent = (values: number[]): number => Math.max(...values) - Math.min(...values);
  const magnification = shot.fill * Math.min(sensor.width / extent(xs), sensor.height / extent(ys));
  const centreOf = (values: number[], room: number, offset: number): number =>
    (offset * Math.abs(room - magnification * extent(values))) / 2 -
    (magnification * (Math.max(...values) + Math.min(...values))) / 2;
  const centreX = centreOf(xs, sensor.width, shot.offsetX);
  const centreY = centreOf(ys, sensor.height, shot.offsetY);

  const bendPerSquaredPx = (4 * shot.lensBend) / (sensor.width ** 2 + sensor.height ** 2);
  const unroll = turn({ x: 1 / magnification, y: 0 }, -shot.tiltDirectionDeg - rollDeg);
  const lean = turn({ x: 1, y: 0 }, shot.tiltDirectionDeg);
  const toScreen = (sensorX: number, sensorY: number): Point => {
    const fromAxisX = sensorX - sensor.width / 2;
    const fromAxisY = sensorY - sensor.height / 2;
    const bend = 1 + bendPerSquaredPx * (fromAxisX * fromAxisX + fromAxisY * fromAxisY);
    const idealX = fromAxisX * bend - centreX;
    const idealY = fromAxisY * bend - centreY;
    const seenX = idealX * unroll.x - idealY * unroll.y;
    const seenY = idealX * unroll.y + idealY * unroll.x;
    const nearness = foreshortening - seenX * recession;
    if (nearness <= 0) return OFF_SCREEN;
    const x = seenX / nearness;
    const y = (seenY * foreshortening) / nearness;
    return {
      x: screen.width / 2 + x * lean.x - y * lean.y,
      y: screen.height / 2 + x * lean.y + y * lean.x,
    };
  };
  return { toScreen, magnification };
}
