// The small parts by which a letter differs from its look-alikes: dots, accents and cross strokes.
// Lengths are in x-heights, and amounts of ink in stems of x-height.
import type { Glyph } from "./glyphs.ts";
import { bar, type Shape, shapeOfGlyph } from "./shapes.ts";

/** A part of a letter, with one unit of ink, and how much of it the plain letter has. */
export interface Part {
  readonly shape: Shape;
  readonly usual: number;
  /** How much fonts differ in that, as a standard deviation. */
  readonly leeway: number;
}

export interface Details {
  /** The letter without its parts. */
  readonly body: Shape;
  readonly parts: readonly Part[];
  /** For each look-alike, how much more it has of each part. */
  readonly lookAlikes: Readonly<Record<string, readonly number[]>>;
}

/** Where the gap under an i's dot ends, and where that dot ends. */
const [GAP_TOP, DOT_TOP] = [1.17, 1.4];
const DOT_INK = 0.2;

/**
 * As measured in three fonts: all the ink above the x-line, the part of it that fills the gap, its
 * excess on the right, its spread to both sides, a stroke across the stem, a dot below, and ink
 * above the ascenders.
 */
const STEMS = {
  i: [DOT_INK, 0, 0, 0, 0, 0, 0],
  l: [0.45, 0.2, 0, 0, 0.06, 0, 0],
  ı: [0, 0, 0, 0, 0, 0, 0],
  í: [0.31, 0, 0.14, 0.09, 0, 0, 0],
  ì: [0.31, 0, -0.14, 0.09, 0, 0, 0],
  ï: [0.31, 0, 0, 0.24, 0, 0, 0],
  ī: [0.42, 0.1, 0, 0.24, 0, 0, 0],
  ị: [DOT_INK, 0, 0, 0, 0, DOT_INK, 0],
  ł: [0.43, 0.17, 0, 0, 0.35, 0, 0],
  ľ: [0.68, 0.2, 0.17, 0.3, 0.06, 0, 0],
  ļ: [0.45, 0.2, 0, 0, 0.06, DOT_INK, 0],
  ĺ: [0.45, 0.2, 0, 0, 0.06, 0, 0.25],
} as const;
/** What the hook of an f adds to the stem after it. */
const HOOK = [0.05, 0, -0.05, 0.04];
const STEM_LEEWAYS = [0.025, 0.02, 0.02, 0.02, 0.04, 0.025, 0.03];

function dotAbove(x: number, ink = 1): Shape {
  return bar(x, GAP_TOP, DOT_TOP, ink);
}

function dotBelow(x: number): Shape {
  return bar(x, -0.38, -0.15, 1);
}

function stemDetails(glyph: Glyph, isAfterF: boolean): Details {
  const x = glyph.segments[0]?.[0][0] ?? 0;
  const own = STEMS[glyph.symbol === "l" ? "l" : "i"];
  const shapes = [
    dotAbove(x),
    [...bar(x, 1, GAP_TOP, 1), ...dotAbove(x, -1)],
    [...dotAbove(x + 0.14, 0.5), ...dotAbove(x - 0.14, -0.5)],
    [...dotAbove(x + 0.21, 0.5), ...dotAbove(x - 0.21, 0.5), ...dotAbove(x, -1)],
    [...bar(x - 0.17, 0.51, 0.67, 0.5), ...bar(x + 0.17, 0.73, 0.89, 0.5)],
    dotBelow(x),
    bar(x + 0.08, 1.52, 1.76, 1),
  ];
  // A j's own tail lies where a dot below would, and the fit of whole letters tells it from ị.
  const others = Object.entries(STEMS).filter(
    ([symbol, amounts]) => amounts !== own && !(glyph.symbol === "j" && symbol === "ị"),
  );
  return {
    body: [...shapeOfGlyph(glyph).filter(({ y }) => y < 0.75), ...bar(x, 0.75, 1, 0.25)],
    parts: shapes.map((shape, at) => ({
      shape,
      usual: (own[at] as number) + (isAfterF ? (HOOK[at] ?? 0) : 0),
      leeway: STEM_LEEWAYS[at] as number,
    })),
    lookAlikes: Object.fromEntries(
      others.map(([symbol, amounts]) => [
        symbol,
        amounts.map((amount, at) => amount - (own[at] as number)),
      ]),
    ),
  };
}

/** A glyph's outermost centre lines, and the first of them as it is drawn. */
type Reach = Readonly<Record<"left" | "right" | "first", number>>;

function across(x: number, y: number): Shape {
  return [-0.18, 0.18].flatMap((aside) => bar(x + aside, y - 0.08, y + 0.08, 0.5));
}

/** Where an m's arches meet its middle stem, or where an r's arm stops short of an n. */
function shoulder({ left, right }: Reach, side: 1 | -1, ink: number): Shape {
  return bar((left + right) / 2 + 0.16 * side, 0.72, 1, ink);
}

/** What a look-alike has that its letter has not. */
interface Mark {
  readonly letters: string;
  /** One of Unicode's combining signs, or the letters that pass for this one. */
  readonly makes: string;
  /** The least that it has in any font. */
  readonly ink: number;
  readonly shapeAt: (reach: Reach) => Shape;
}

const MARKS: readonly Mark[] = [
  // A dot is the least of all accents, so it stands for the others.
  {
    letters: "acegmnopqrsuvwxyz",
    makes: "\u0307",
    ink: DOT_INK,
    shapeAt: ({ left, right }) => dotAbove((left + right) / 2),
  },
  {
    letters: "abcdehkmnorstuvwxz",
    makes: "\u0323",
    ink: DOT_INK,
    shapeAt: ({ left, right }) => dotBelow((left + right) / 2),
  },
  { letters: "aeu", makes: "\u0328", ink: DOT_INK, shapeAt: ({ right }) => dotBelow(right) },
  {
    letters: "ou",
    makes: "\u031b",
    ink: 0.25,
    shapeAt: ({ right }) => bar(right + 0.17, 0.88, 1.16, 1),
  },
  { letters: "dh", makes: "\u0335", ink: 0.3, shapeAt: ({ first }) => across(first, 1.18) },
  { letters: "t", makes: "\u0335", ink: 0.27, shapeAt: ({ first }) => across(first + 0.03, 0.54) },
  { letters: "n", makes: "ri", ink: DOT_INK, shapeAt: ({ right }) => dotAbove(right) },
];
const MARK_LEEWAY = 0.025;

/**
 * In some fonts "rn" has its stems where an m has them. But it lacks ink before the middle one,
 * and has more after it. The ink on both sides together, and that stem's place, differ by font.
 */
function jointOfM(reach: Reach): Part[] {
  const middle = (reach.left + reach.right) / 2;
  const shapes = {
    lopsided: [...shoulder(reach, -1, -0.5), ...shoulder(reach, 1, 0.5)],
    even: [...shoulder(reach, -1, 0.5), ...shoulder(reach, 1, 0.5)],
    top: bar(middle, 0.85, 1.05, 1),
    shifted: [...bar(middle - 0.08, 0, 0.7, -0.5), ...bar(middle + 0.08, 0, 0.7, 0.5)],
  };
  return [
    { shape: shapes.lopsided, usual: -0.025, leeway: 0.02 },
    ...[shapes.even, shapes.top, shapes.shifted].map((shape) => ({ shape, usual: 0, leeway: 0.2 })),
  ];
}
/** By how much "rn" is more lopsided than m. */
const RN_INK = 0.18;

function markedDetails(glyph: Glyph): Details {
  const xs = glyph.segments.flat().map(([x]) => x);
  const reach = { left: Math.min(...xs), right: Math.max(...xs), first: xs[0] ?? 0 };
  const marks = MARKS.filter(({ letters }) => letters.includes(glyph.symbol));
  const parts = marks.map(({ shapeAt }) => ({
    shape: shapeAt(reach),
    usual: 0,
    leeway: MARK_LEEWAY,
  }));
  const others = marks.map(({ makes, ink }): [string, number] => [
    /\p{Mark}/u.test(makes) ? glyph.symbol + makes : makes,
    ink,
  ]);
  if (glyph.symbol === "m") {
    parts.push(...jointOfM(reach));
    others.push(["rn", RN_INK]);
  }
  return {
    body: shapeOfGlyph(glyph),
    parts,
    lookAlikes: Object.fromEntries(
      others.map(([text, ink], own) => [text, parts.map((_, at) => (at === own ? ink : 0))]),
    ),
  };
}

export function detailsOf(glyph: Glyph, before: Glyph | undefined): Details {
  return "ijl".includes(glyph.symbol)
    ? stemDetails(glyph, before?.symbol === "f")
    : markedDetails(glyph);
}
