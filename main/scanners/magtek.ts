import { numberInScan } from "../contract/card-text.ts";
import type { Scan } from "./decoder.ts";

const REPORT_BYTES = 337;
const LENGTHS_OFFSET = 3;
const TRACKS_OFFSET = 7;
const TRACK_BYTES = 110;
const DECODE_ERROR = 1;

function numberOnTrack(report: Buffer, track: 1 | 2): string | null {
  const index = track - 1;
  const length = report.readUInt8(LENGTHS_OFFSET + index);
  if (report.readUInt8(index) & DECODE_ERROR || length > TRACK_BYTES) return null;
  const start = TRACKS_OFFSET + index * TRACK_BYTES;
  const text = report.toString("latin1", start, start + length);
  // Without its sentinels a track would pass as a barcode, whole and with the holder's name.
  return /^[%;].*\?/.test(text) ? numberInScan(text) : null;
}

/** A MagTek swipe reader's report. Track 3 holds no card number, so it is never read. */
export function decodeSwipe(received: Uint8Array): Scan {
  if (received.length < REPORT_BYTES) return { number: null };
  const report = Buffer.from(received);
  return { number: numberOnTrack(report, 2) ?? numberOnTrack(report, 1) };
}
