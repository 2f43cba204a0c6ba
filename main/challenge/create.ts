import { randomBytes } from "node:crypto";
import { cellSidePx } from "./layout.ts";
import {
  digitsOf,
  formatPayload,
  NONCE_DIGITS,
  referenceDigestOf,
  sessionTagOf,
  type TransactionAbstract,
} from "./payload.ts";
import { PROBE_SEED_BYTES } from "./probe.ts";
import type { Challenge } from "./types.ts";

interface SizePx {
  readonly width: number;
  readonly height: number;
}

export interface ChallengeRequest {
  readonly sessionId: string;
  readonly abstract: TransactionAbstract;
  readonly serial: number;
  /** The room on the kiosk in device pixels, or null if no kiosk has said. */
  readonly display: SizePx | null;
  readonly nowMs: number;
}

export type ByteSource = (count: number) => Uint8Array;

/** The largest 4:3 picture on a Full HD display. */
const DEFAULT_DISPLAY: SizePx = { width: 1440, height: 1080 };
/** The largest 4:3 picture on a 4K display. More pixels would only slow the PNG down. */
const MAX_LONG_SIDE_PX = 2880;

/** The largest picture of whole cells that has a photo's shape, upright on an upright display. */
function fitInto(display: SizePx): SizePx {
  const [across, down] = display.width >= display.height ? [4, 3] : [3, 4];
  const roomPx = Math.min(display.width / across, display.height / down, MAX_LONG_SIDE_PX / 4);
  // Twelve is a multiple of every cell size, so rounding cannot leave a part of a cell.
  const stepPx = cellSidePx(4 * roomPx) === 2 ? 2 : 12;
  const unitPx = Math.floor(roomPx / stepPx) * stepPx;
  return { width: across * unitPx, height: down * unitPx };
}

export function createChallenge(
  { sessionId, abstract, serial, display, nowMs }: ChallengeRequest,
  random: ByteSource = randomBytes,
): Challenge {
  const payload = formatPayload({
    kind: abstract.kind,
    amountMinor: abstract.amountMinor,
    currency: abstract.currency,
    referenceDigest: referenceDigestOf(abstract.reference),
    sessionTag: sessionTagOf(sessionId),
    nonce: digitsOf(random(NONCE_DIGITS)),
    issuedAtSeconds: Math.floor(nowMs / 1000),
  });
  const probeSeed = Buffer.from(random(PROBE_SEED_BYTES)).toString("hex");
  return { payload, probeSeed, serial, ...fitInto(display ?? DEFAULT_DISPLAY) };
}
