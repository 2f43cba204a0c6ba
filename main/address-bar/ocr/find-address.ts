import { findHost, type HostProblem } from "../host.ts";
import { type Lettering, legible, letteringOf } from "./lettering.ts";
import { mended } from "./mend.ts";
import { crop, type Plane } from "./plane.ts";
import { isIconSized, type Run, runsOf } from "./runs.ts";
import { type Scale, type Transcript, transcribe } from "./transcribe.ts";

/** Two readings of the same ink at different scales seldom make the same slip. */
const SCALES: readonly [Scale, Scale] = [
  { rowsPx: 38, stretch: 1 },
  { rowsPx: 46, stretch: 1.45 },
];
/** Paper on both sides of a run. */
export const PADDING_PX = 12;
/** How far blur carries a run's ink beyond its ends. */
const FLANK_PX = 4;
/** Most hosts end within the first of these. The second holds about 120 letters. */
const [NEAR_PX, FAR_PX] = [640, 1800];
/** Enough of what follows the host for the network to see how it ends. */
const BEYOND_HOST_PX = 40;
/** Text that ends nearer than this to an icon or to the field's end may go on unseen. */
export const CLEAR_PX = 64;
/** All chips together. "Verbindung nicht sicher" takes 330. */
const MAX_CHIP_PX = 400;
const MAX_RUNS_BEFORE = 8;

/** No chip's words have these, and an address with anything to its right has. */
const ADDRESS_MARKS = /[a-z0-9]\/|[a-z0-9]\.[a-z0-9]|[a-z]{2}:|\/\//;

/** The field's first text that is neither an icon nor a chip. */
export interface Address {
  readonly run: Run;
  /** The columns of the field between its neighbours. */
  readonly room: Run;
  /** As much of it as was read, with PADDING_PX on each side. */
  readonly lettering: Lettering;
  readonly transcripts: readonly Transcript[];
}

interface Look extends Pick<Address, "lettering"> {
  /** The ink, sharpened and evened out. */
  readonly text: Plane;
  readonly first: Transcript;
}

async function firstLook(field: Plane, { left, right }: Run, reachPx: number): Promise<Look> {
  const own = crop(field, {
    left: left - FLANK_PX,
    right: Math.min(right, left + reachPx) + FLANK_PX,
    top: 0,
    bottom: field.height,
  });
  const ink = crop(own, {
    left: FLANK_PX - PADDING_PX,
    right: own.width - FLANK_PX + PADDING_PX,
    top: 0,
    bottom: own.height,
  });
  const lettering = letteringOf(ink, own);
  const text = legible(lettering);
  const first = mended(await transcribe(text, 0, text.width, SCALES[0]));
  return { lettering, text, first };
}

/** The column after the host and its port, or null if the text may end before they do. */
function authorityEnd({ text, xs }: Transcript): number | null {
  const slash = text.indexOf("/", text.startsWith("https://") ? "https://".length : 0);
  return slash >= 0 && slash < text.length - 2 ? (xs[slash] as number) : null;
}

export async function findAddress(field: Plane): Promise<Address | HostProblem> {
  const runs = runsOf(field);
  let chipsPx = 0;
  for (const [index, run] of runs.slice(0, MAX_RUNS_BEFORE + 1).entries()) {
    const room = { left: runs[index - 1]?.right ?? 0, right: runs[index + 1]?.left ?? field.width };
    const widthPx = run.right - run.left;
    let look = await firstLook(field, run, NEAR_PX);
    if (isIconSized(run)) {
      if (!/^[a-z0-9.]+\//.test(look.first.raw)) continue;
    } else if (!ADDRESS_MARKS.test(look.first.raw) && room.right - run.right < CLEAR_PX) {
      chipsPx += widthPx;
      if (chipsPx > MAX_CHIP_PX) return "no-host";
      continue;
    }
    // Words with nothing after them are a prompt or a search.
    if (!ADDRESS_MARKS.test(look.first.raw) && /[A-Z ]/.test(look.first.raw)) return "no-host";
    const goesOn = (reachPx: number): boolean =>
      widthPx > reachPx && authorityEnd(look.first) === null;
    if (goesOn(NEAR_PX)) look = await firstLook(field, run, FAR_PX);
    if (goesOn(FAR_PX)) return "elided";
    const { lettering, text, first } = look;
    const shown = findHost(first.text);
    const end = typeof shown === "string" ? authorityEnd(first) : first.xs[shown.end];
    const right = Math.min(text.width, (end ?? text.width) + BEYOND_HOST_PX);
    const second = mended(await transcribe(text, 0, right, SCALES[1]));
    return { run, room, lettering, transcripts: [first, second] };
  }
  return "no-host";
}
