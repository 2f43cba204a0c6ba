import { Temporal } from "temporal-polyfill";

/**
 * The first moment after `afterMs` at which the shop's clock shows `time`. A time that daylight
 * saving skips comes that much later, and one that it repeats counts once.
 */
export function nextSlotMs(time: string, timeZone: string, afterMs: number): number {
  const after = Temporal.Instant.fromEpochMilliseconds(Math.floor(afterMs));
  const today = after.toZonedDateTimeISO(timeZone).toPlainDate();
  // From yesterday, whose skipped time may have slipped into today.
  for (let days = -1; ; days++) {
    const slot = today.add({ days }).toZonedDateTime({ timeZone, plainTime: time });
    if (slot.epochMilliseconds > afterMs) return slot.epochMilliseconds;
  }
}
