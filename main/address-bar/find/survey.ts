import { reduce } from "../../challenge/reduce.ts";
import type { GreyImage } from "../../photo/image.ts";
import { type Band, depthOf, lengthInHeights } from "./band.ts";
import { type Buttons, findButtons, hasArrow, suitsField } from "./buttons.ts";
import { chooseToolbar } from "./choose.ts";
import { edgelessToolbar, thinnedToolbar } from "./edgeless.ts";
import { edgePairs } from "./edges.ts";
import { isBurntOut } from "./exposure.ts";
import { glyphsAlong, isWord, sideOf } from "./glyphs.ts";
import { findLines, type Line } from "./lines.ts";
import { type Profile, profileOf } from "./profile.ts";
import { skewRadians } from "./skew.ts";
import { type Sheet, straighten } from "./straighten.ts";
import { type Field, flippedField, traceField } from "./trace.ts";
import { turned, type View, viewOf } from "./view.ts";

/** In each direction. A monitor full of small print has about half as many. */
const MAX_LINES = 2000;
const MAX_FIELDS = 300;
const MAX_EDGELESS_LINES = 150;
/** The field of a browser's narrowest window. */
const MIN_FIELD_HEIGHTS = 4;
/** Without an arrow beside it, a shorter one may be a tab. */
const MIN_PLAIN_HEIGHTS = 9;

/** On a sheet where a bar is lower, the strokes of its text run together, and so may a second bar's. */
const MIN_SURE_HEIGHT_PX = 19;
/** The size of the sheet that is searched then. */
const MAX_FINE_PIXELS = 6.5e6;

/** A line of an address may lie this much nearer to the field's right end than to its left. */
const MAX_INDENT_HEIGHTS = 12;
/** With less room after its text, a host would count as cut. */
const MIN_ROOM_HEIGHTS = 1.5;
/** A faint end may be misplaced by this much, in heights. */
const MAX_OVERHANG = 0.3;

/** A field that holds a line of text. */
export interface Candidate {
  /** Upright, if it has buttons. */
  readonly field: Field;
  readonly buttons: Buttons | null;
}

export interface Toolbar extends Candidate {
  readonly buttons: Buttons;
}

/** All that could be an address bar, or a part of one. */
export interface Survey {
  readonly candidates: readonly Candidate[];
  readonly lines: readonly { readonly view: View; readonly line: Line }[];
}

function holds(field: Band, { left, right, y }: Line): boolean {
  const x = (left + right) / 2;
  return x > field.left && x < field.right && Math.abs(depthOf(field, { x, y })) < 0.2;
}

/** Overexposure can end a field's edges before its text ends, or just after. */
function frames(field: Field, line: Line): boolean {
  const room = field.edges === "none" ? 0 : MIN_ROOM_HEIGHTS * field.height(field.right);
  const ends = [line.left - field.left, field.right - line.right];
  const hasRoom = Math.min(...ends) >= 0 && Math.max(...ends) >= room;
  return holds(field, line) && (hasRoom || !isBurntOut(field));
}

/** A field that begins in the middle of a word would give only the end of a host. */
function withButtons(field: Field): Candidate {
  const height = field.height(field.left);
  const { glyphs } = glyphsAlong(field, field.left - height, 3, Number.POSITIVE_INFINITY);
  const word = glyphs.find((glyph) => isWord(glyph) && sideOf(glyph, 1, height) > field.left);
  const start = word ? sideOf(word, -1, height) : Number.POSITIVE_INFINITY;
  if (field.cutLeft || start < field.left - MAX_OVERHANG * height) return { field, buttons: null };
  const whole = { ...field, left: Math.min(field.left, start - 0.1 * height) };
  return { field: whole, buttons: findButtons(whole) };
}

/** A field looks the same upside down, so its buttons tell which way is up. */
function upright(field: Field, line: Line): Candidate {
  const indents = [line.left - field.left, field.right - line.right] as const;
  const ways = [field, flippedField(field)].map(withButtons);
  const [nearer, further] = indents[0] > indents[1] ? ways.reverse() : ways;
  if (nearer && hasArrow(nearer.buttons)) return nearer;
  // A blurred icon at the toolbar's far end can pass for one arrow, but no text begins there.
  const mayBeIndented =
    Math.max(...indents) < MAX_INDENT_HEIGHTS * field.height(field.left) + Math.min(...indents);
  const kind = further?.buttons?.kind;
  if (further && (kind === "arrows" || (kind === "arrow" && mayBeIndented))) return further;
  const isLong = lengthInHeights(field) >= MIN_PLAIN_HEIGHTS;
  return nearer?.buttons && isLong ? nearer : { field, buttons: null };
}

function candidatesOn(view: View, profiles: readonly Profile[]): Candidate[] | null {
  const fields: Field[] = [];
  const candidates: Candidate[] = [];
  const longestFirst = profiles.toSorted(
    ({ line: a }, { line: b }) => b.right - b.left - (a.right - a.left),
  );
  for (const profile of longestFirst) {
    const { line } = profile;
    for (const pair of edgePairs(view, profile)) {
      const { left, height } = pair.band;
      const isTraced = (field: Field): boolean =>
        holds(field, line) && Math.abs(field.height(left) / height(left) - 1) < 0.05;
      const field = fields.some(isTraced) ? null : traceField(pair, MIN_FIELD_HEIGHTS);
      if (!field || !holds(field, line)) continue;
      if (fields.push(field) > MAX_FIELDS) return null;
      candidates.push(upright(field, line));
    }
  }
  const framed = fields.filter((field, i) => {
    const buttons = candidates[i]?.buttons;
    return buttons && hasArrow(buttons) && suitsField(buttons, field);
  });
  for (const { line } of longestFirst.slice(0, MAX_EDGELESS_LINES)) {
    const toolbar = framed.some((field) => frames(field, line))
      ? null
      : edgelessToolbar(view, line);
    if (!toolbar) continue;
    candidates.push(toolbar);
    framed.push(toolbar.field.view === view ? toolbar.field : flippedField(toolbar.field));
  }
  return candidates;
}

/** A last resort, since the letters of a bookmark can pass for such arrows. */
function thinnedToolbars(lines: Survey["lines"]): Candidate[] {
  return lines
    .toSorted(({ line: a }, { line: b }) => b.right - b.left - (a.right - a.left))
    .slice(0, MAX_EDGELESS_LINES)
    .flatMap(({ view, line }) => thinnedToolbar(view, line) ?? []);
}

function search(level: View, sheets: readonly Sheet[]): Survey | null {
  const candidates: Candidate[] = [];
  const allLines: { view: View; line: Line }[] = [];
  for (const [quarters, sheet] of sheets.entries()) {
    const view = turned(level, (-quarters * Math.PI) / 2);
    const profiles = findLines(sheet, MAX_LINES)?.flatMap((line) => profileOf(view, line) ?? []);
    const found = profiles && candidatesOn(view, profiles);
    if (!profiles || !found) return null;
    candidates.push(...found);
    allLines.push(...profiles.map(({ line }) => ({ view, line })));
  }
  if (!candidates.some(({ buttons }) => hasArrow(buttons)))
    candidates.push(...thinnedToolbars(allLines));
  return { candidates, lines: allLines };
}

/** Null for a picture so crowded that a bar in it could go unseen. */
export function survey(photo: GreyImage): Survey | null {
  const whole = viewOf(photo);
  const level = turned(whole, skewRadians(whole));
  const [first] = level.levels;
  const coarse = search(level, straighten(level, first, first.factor));
  if (!coarse || first.factor === 1) return coarse;
  const bar = chooseToolbar(coarse.candidates)?.field;
  if (bar && bar.height(bar.left) >= MIN_SURE_HEIGHT_PX * first.factor) return coarse;

  const factor = Math.max(1, Math.sqrt(photo.data.length / MAX_FINE_PIXELS), first.factor / 2);
  const source = { image: reduce(photo, Math.floor(factor)), factor: Math.floor(factor) };
  const fine = search(level, straighten(level, source, factor));
  return (
    fine && {
      candidates: [...coarse.candidates, ...fine.candidates],
      lines: [...coarse.lines, ...fine.lines],
    }
  );
}
