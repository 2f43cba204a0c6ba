import { isUtf8 } from "node:buffer";
import { numberInScan } from "../contract/card-text.ts";
import type { Decoder, Scan } from "./decoder.ts";

const REPORT_BYTES = 64;
const SCANNED_DATA_REPORT = 0x02;
const MAX_PART_BYTES = 56;
const AIM_FLAG = 0x5d;
const AIM_BYTES = 3;
/** Parts follow within a few USB polls. A hand needs longer than this to reach the next barcode. */
export const PART_GAP_MS = 250;
/** Far more than any card holds, and a bound on what a faulty scanner can make us keep. */
const MAX_SCAN_BYTES = 1024;

export type PosLayout = "with-aim" | "newland";

interface Unfinished {
  readonly aim: string | null;
  readonly dataOffset: number;
  /** Null once the scan is known to be of no use. Its further parts must still be passed over. */
  readonly bytes: Buffer | null;
  readonly atMs: number;
}

function header(report: Buffer, layout: PosLayout): Pick<Unfinished, "aim" | "dataOffset"> {
  if (layout === "newland") return { aim: null, dataOffset: 2 };
  // Where the id begins at byte 2, byte 3 is a letter.
  const at = report[3] === AIM_FLAG ? 3 : 2;
  const dataOffset = at + AIM_BYTES;
  const aim = report[at] === AIM_FLAG ? report.toString("latin1", at, dataOffset) : null;
  return { aim, dataOffset };
}

/** Barcodes are Latin-1 by their standards, and mostly UTF-8 in practice. */
function read(bytes: Buffer | null): Scan {
  return { number: bytes && numberInScan(bytes.toString(isUtf8(bytes) ? "utf8" : "latin1")) };
}

/** For barcode scanners in HID POS mode. The layouts are in docs/readers.md. */
export function hidPosDecoder(layout: PosLayout): Decoder {
  let unfinished: Unfinished | null = null;
  return (received, atMs): Scan | null => {
    if (received[0] !== SCANNED_DATA_REPORT) return null;
    const before = unfinished;
    unfinished = null;
    if (received.length < REPORT_BYTES) return { number: null };
    const report = Buffer.from(received);
    const own = header(report, layout);
    const continues =
      before !== null &&
      Math.abs(atMs - before.atMs) <= PART_GAP_MS &&
      (own.aim === null || own.aim === before.aim);
    const scan = continues ? before : { ...own, bytes: Buffer.alloc(0) };
    const length = report.readUInt8(1);
    const part = report.subarray(scan.dataOffset, scan.dataOffset + length);
    const bytes =
      scan.bytes && length <= MAX_PART_BYTES && scan.bytes.length + length <= MAX_SCAN_BYTES
        ? Buffer.concat([scan.bytes, part])
        : null;
    const moreFollows = (report.readUInt8(REPORT_BYTES - 1) & 1) === 1;
    if (!moreFollows) return read(bytes);
    unfinished = { ...scan, bytes, atMs };
    return null;
  };
}
