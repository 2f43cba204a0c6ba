import { photograph } from "../../../main/simulator/photograph.ts";
import { viewOf } from "../../../main/simulator/pose.ts";
import { seededUniform } from "../../../main/simulator/random.ts";
import { screenFromPng } from "../../../main/simulator/screen.ts";
import { type Sensor, syntheticSensor } from "../../../main/simulator/sensor.ts";
import { handHeldShot, type Shot } from "../../../main/simulator/shot.ts";
import type { Facts } from "./capture.ts";
import type { Box, Size } from "./display.ts";

export const PHONES = [
  { name: "12 MP", share: 0.35, width: 4032, height: 3024 },
  { name: "12 MP", share: 0.35, width: 4000, height: 3000 },
  { name: "8 MP", share: 0.2, width: 3264, height: 2448 },
  { name: "5 MP", share: 0.1, width: 2592, height: 1944 },
];
/** A phone saves the sensor's rows as they lie, so an upright one gives turned pixels. */
const GRIPS = [
  { name: "upright", share: 0.5, turnDeg: -90 },
  { name: "sideways", share: 0.4, turnDeg: 0 },
  { name: "sideways, other way up", share: 0.1, turnDeg: 180 },
];
/** `spans` is how much of the frame the subject takes, in the direction where that is more. */
const FRAMINGS = [
  { name: "monitor", share: 0.25, spans: [0.75, 0.95] },
  { name: "window", share: 0.35, spans: [0.85, 0.96] },
  { name: "close", share: 0.4, spans: [0.75, 0.95] },
];
const MAX_TILT_DEG = 15;
const HARD_BLUR_CSS_PX = [0.95, 1.4] as const;
/** From a window's left edge to past the end of an ordinary host, in CSS pixels. */
const HOST_REACH = 900;

export interface Take {
  /** An index into PHONES. */
  readonly phone: number;
  readonly grip: string;
  readonly framing: string;
  /** Photo pixels to one CSS pixel of the toolbar, whose letters are about 14 of those high. */
  readonly pxPerCssPx: number;
  readonly shot: Shot;
}

function drawn<T extends { share: number }>(options: readonly T[], chance: number): T {
  let total = 0;
  const reaches = ({ share }: T): boolean => {
    total += share;
    return chance < total;
  };
  return options.find(reaches) ?? options.at(-1);
}

function around(boxes: readonly Box[]): Box {
  const left = Math.min(...boxes.map((box) => box.left));
  const top = Math.min(...boxes.map((box) => box.top));
  const right = Math.max(...boxes.map((box) => box.left + box.width));
  const bottom = Math.max(...boxes.map((box) => box.top + box.height));
  return { left, top, width: right - left, height: bottom - top };
}

/** What the manager aims at. It always holds the start of every address bar, and the code. */
function subjectOf({ screen, scale, window, otherWindow, codeBox }: Facts, framing: string): Box {
  if (framing === "monitor") return { left: 0, top: 0, ...screen };
  const topOf = (box: Box): Box => {
    const reach = Math.min(box.width, Math.max(HOST_REACH * scale, box.width / 2));
    return { ...box, width: framing === "close" ? reach : box.width, height: 120 * scale };
  };
  return around([codeBox, ...[window, otherWindow ?? []].flat().map(topOf)]);
}

/** Where a box of the screen falls on the sensor: Newton's method on the simulator's own view. */
export function seenAs(box: Box, screen: Size, sensor: Size, shot: Shot): Box {
  const { toScreen } = viewOf(screen, sensor, shot);
  const toSensor = (wantedX: number, wantedY: number): Box => {
    let [left, top] = [sensor.width / 2, sensor.height / 2];
    for (let step = 0; step < 6; step++) {
      const [at, right, down] = [
        toScreen(left, top),
        toScreen(left + 1, top),
        toScreen(left, top + 1),
      ];
      const [a, b, c, d] = [right.x - at.x, down.x - at.x, right.y - at.y, down.y - at.y];
      const [missX, missY] = [wantedX - at.x, wantedY - at.y];
      left += (d * missX - b * missY) / (a * d - b * c);
      top += (a * missY - c * missX) / (a * d - b * c);
    }
    return { left, top, width: 0, height: 0 };
  };
  const [xs, ys] = [
    [box.left, box.left + box.width],
    [box.top, box.top + box.height],
  ];
  return around(xs.flatMap((x) => ys.map((y) => toSensor(x, y))));
}

/** Sets `fill` and the offsets. The offsets given say where in the frame's spare room the subject lies. */
function aimed(subject: Box, spans: number, screen: Size, sensor: Size, given: Shot): Shot {
  const seen = (shot: Shot): Box => seenAs(subject, screen, sensor, shot);
  let shot = { ...given, lensBend: 0, fill: 0.9, offsetX: 0, offsetY: 0 };
  for (let step = 0; step < 4; step++) {
    const { width, height } = seen(shot);
    shot.fill *= spans / Math.max(width / sensor.width, height / sensor.height);
  }
  const [from, to] = [seen(shot), seen({ ...shot, offsetX: 1, offsetY: 1 })];
  const left = ((sensor.width - from.width) * (1 + given.offsetX)) / 2;
  const top = ((sensor.height - from.height) * (1 + given.offsetY)) / 2;
  shot = { ...shot, lensBend: given.lensBend };
  shot.offsetX = (left - from.left) / (to.left - from.left);
  shot.offsetY = (top - from.top) / (to.top - from.top);
  return shot;
}

/** How a manager photographs this screenshot. docs/sign-in/test-material.md has the mix. */
export function takeOf(facts: Facts, seed: string): Take {
  const between = seededUniform(`take:${seed}`);
  const phone = drawn(PHONES, between(0, 1));
  const grip = drawn(GRIPS, between(0, 1));
  const framing = drawn(FRAMINGS, between(0, 1));
  const held = handHeldShot(seed, {
    tiltDeg: between(0, MAX_TILT_DEG),
    rollDeg: grip.turnDeg + between(-10, 10),
  });
  const subject = subjectOf(facts, framing.name);
  const shot = aimed(subject, between(...framing.spans), facts.screen, phone, held);
  const pxPerCssPx = viewOf(facts.screen, phone, shot).magnification * facts.scale;
  return { phone: PHONES.indexOf(phone), grip: grip.name, framing: framing.name, pxPerCssPx, shot };
}

/** The most distant of twenty takes, about as blurred as the reader allows. It is no part of the mix. */
export function blurredTakeOf(facts: Facts, seed: string): Take {
  const take = Array.from({ length: 20 }, (_, at) => takeOf(facts, `blurred:${seed}:${at}`)).reduce(
    (a, b) => (b.pxPerCssPx < a.pxPerCssPx ? b : a),
  );
  const blurCssPx = seededUniform(`blurred:${seed}`)(...HARD_BLUR_CSS_PX);
  return { ...take, shot: { ...take.shot, blurPx: blurCssPx * take.pxPerCssPx } };
}

export function phoneSensor(seed: string, phone = 0): Sensor {
  const { width, height } = PHONES[phone];
  return syntheticSensor({ seed: `${seed}:${phone}`, width, height });
}

/** A JPEG of the whole monitor, from a steady hand. */
export async function photographScreen(png: Uint8Array, sensor: Sensor, seed: string) {
  const steady = { tiltDeg: 5, rollDeg: 2, fill: 0.95, blurPx: 0.9 };
  return photograph(await screenFromPng(png), sensor, handHeldShot(seed, steady));
}

/** Three JPEGs of a light grey screen that fills the frame. */
export function enrolmentPhotos(sensor: Sensor, seed: string): Promise<Uint8Array[]> {
  const grey = { width: 1280, height: 960, data: new Uint8Array(1280 * 960).fill(200) };
  const shotOf = (index) => handHeldShot(`enrol:${seed}:${index}`, { tiltDeg: 5, fill: 1.4 });
  return Promise.all([0, 1, 2].map((index) => photograph(grey, sensor, shotOf(index))));
}
