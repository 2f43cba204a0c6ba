import { Temporal } from "temporal-polyfill";

/** Clocks change on a quarter of an hour, so one look-up serves all its rows. */
const QUARTER_MS = 900_000;
/** The start of the year 9999. A row beyond it has been tampered with, and must still be exported. */
const LAST_MS = 253_370_764_800_000;

export interface WallTime {
  /** The shop's clock, read as if it were UTC. */
  readonly wallMs: number;
  /** Such as "+02:00". */
  readonly offset: string;
}

export type ShopClock = (atMs: number) => WallTime | null;

export function shopClock(timeZone: string): ShopClock {
  let known = { quarter: Number.NaN, offsetMs: 0, offset: "" };
  return (atMs) => {
    if (!Number.isInteger(atMs) || atMs < 0 || atMs > LAST_MS) return null;
    const quarter = Math.floor(atMs / QUARTER_MS);
    if (quarter !== known.quarter) {
      const zoned = Temporal.Instant.fromEpochMilliseconds(atMs).toZonedDateTimeISO(timeZone);
      known = { quarter, offsetMs: zoned.offsetNanoseconds / 1e6, offset: zoned.offset };
    }
    return { wallMs: atMs + known.offsetMs, offset: known.offset };
  };
}

/** ISO 8601 with the offset, which tells the two runs of an autumn night's hour apart. */
export function isoTime({ wallMs, offset }: WallTime): string {
  return new Date(wallMs).toISOString().slice(0, -1) + offset;
}
