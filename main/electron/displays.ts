import type { Display } from "electron";

export type Screen = Pick<Display, "id" | "bounds" | "size" | "touchSupport">;

function mirrors(a: Screen, b: Screen): boolean {
  return a.bounds.x === b.bounds.x && a.bounds.y === b.bounds.y;
}

/**
 * The display that faces the customer, or null if the cashier's is the only one. The kiosk stays
 * where it is while it can, since a move would spoil a photo.
 */
export function chooseKioskDisplay<Chosen extends Screen>(
  displays: readonly Chosen[],
  cashier: Screen,
  currentId: number | null,
): Chosen | null {
  const others = displays.filter((display) => !mirrors(display, cashier));
  // The PIN pad needs touch; after that, a larger display shows a larger challenge.
  const touch = (display: Screen): number => Number(display.touchSupport === "available");
  const area = ({ size }: Screen): number => size.width * size.height;
  const [best] = others.toSorted((a, b) => touch(b) - touch(a) || area(b) - area(a));
  return others.find(({ id }) => id === currentId) ?? best ?? null;
}
