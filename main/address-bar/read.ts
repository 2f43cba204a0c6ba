import { readQrCodes } from "../challenge/qr.ts";
import { type HostReading, SIGN_IN_CODE_PREFIX } from "../contract/address-bar.ts";
import type { GreyImage } from "../photo/image.ts";
import { type Location, locateBar } from "./find/locate.ts";
import { stripOf } from "./find/strip.ts";
import { liesBelow } from "./find/window.ts";
import { readBar } from "./read-bar.ts";
import type { WindowReading } from "./types.ts";

function isSignInCode(text: string): boolean {
  return text.startsWith(SIGN_IN_CODE_PREFIX);
}

async function hostAt(location: Location): Promise<HostReading> {
  if (!location.toolbar) return { host: null, reason: location.reason };
  return readBar(stripOf(location.toolbar.field));
}

/** The host in the one address bar that a photo shows, whichever way up it is. */
export async function readAddressBar(photo: GreyImage): Promise<HostReading> {
  return hostAt(await locateBar(photo));
}

/** The address bar, and the sign-in codes with their place against it. */
export async function readWindow(photo: GreyImage): Promise<WindowReading> {
  const location = await locateBar(photo);
  const { toolbar } = location;
  const codes = (await readQrCodes(photo, isSignInCode))
    .filter(({ text }) => isSignInCode(text))
    .map((code) => ({ text: code.text, belowBar: toolbar !== null && liesBelow(toolbar, code) }));
  return { bar: await hostAt(location), codes };
}
