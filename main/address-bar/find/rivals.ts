import type { Band } from "./band.ts";

/** A window's title, its tabs and its bookmarks lie within these depths, in heights of the bar. */
export const TITLE_DEPTH = -2.9;
export const TABS_DEPTH = -1.75;
export const BOOKMARKS_DEPTH = 1.35;
/** A pop-up's bar is as high as any other on that screen. A banner with a heading is higher. */
export const MAX_HEIGHT_RATIO = 1.6;

/** The likeliest first. */
export const RIVAL_KINDS = ["toolbar", "twin", "field", "text"] as const;

/** Something that is a second address bar if it holds an address. */
export interface Rival {
  readonly band: Band;
  /**
   * A "toolbar" has arrows of its own, and a "twin" has the bar's size and some buttons. A "field"
   * is long or begins with an icon, as a pop-up's does. "text" lies above the bar and is only a
   * little like one.
   */
  readonly kind: (typeof RIVAL_KINDS)[number];
  /** In heights of the bar; negative above it. */
  readonly depth: number;
}
