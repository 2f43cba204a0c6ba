import { DEFAULT_LANE } from "./limits.ts";
import { recall, remember } from "./remembered.ts";
import { pageOfShop } from "./shop.ts";

function currentLane(): string {
  const inAddress = new URLSearchParams(location.search).get("lane")?.trim();
  // As the verifier writes it, since pages compare the two.
  return (inAddress || recall("grainpass-lane") || DEFAULT_LANE).normalize("NFC");
}

export const LANE: string = currentLane();

// The kiosk's window follows the lane that the cashier's chooses.
addEventListener("storage", () => {
  if (currentLane() !== LANE) location.reload();
});

/** Remembers the lane in this browser, and opens the page again on it. */
export function chooseLane(lane: string): void {
  const address = new URL(pageOfShop(location.pathname), location.origin);
  if (!remember("grainpass-lane", lane)) address.searchParams.set("lane", lane);
  location.replace(address);
}
