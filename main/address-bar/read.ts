import { readQrCodes } from "../challenge/qr.ts";
import { type HostReading, SIGN_IN_CODE_PREFIX } from "../contract/address-bar.ts";
import type { GreyImage } from "../photo/image.ts";
import type { WindowReading } from "./types.ts";

const isSignInCode = (text: string): boolean => text.startsWith(SIGN_IN_CODE_PREFIX);

/** The host in the one address bar that a photo shows. */
export async function readAddressBar(_photo: GreyImage): Promise<HostReading> {
  return { host: null, reason: "no-bar" };
}

/** The address bar, and the sign-in codes with their place against it. */
export async function readWindow(photo: GreyImage): Promise<WindowReading> {
  const codes = (await readQrCodes(photo, isSignInCode)).filter(({ text }) => isSignInCode(text));
  return {
    bar: await readAddressBar(photo),
    codes: codes.map(({ text }) => ({ text, belowBar: false })),
  };
}
