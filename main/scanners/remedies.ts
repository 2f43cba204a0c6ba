const OTHER_PROGRAM = "Close any other program that uses it, then unplug it and plug it in again.";

/** For a reader that is listed, but cannot be opened. */
export function remedyForRefusal(platform: NodeJS.Platform): string {
  if (platform === "linux") {
    return "Grainpass has no permission to open it. As root, copy 70-grainpass-readers.rules from Grainpass's packaging/linux folder to /etc/udev/rules.d and run “udevadm control --reload”. Then unplug it and plug it in again.";
  }
  if (platform === "darwin") {
    return `Grainpass cannot open it. Allow Grainpass in System Settings, under Privacy & Security, Input Monitoring. ${OTHER_PROGRAM}`;
  }
  return `Grainpass cannot open it, perhaps because a till's OPOS driver holds it. ${OTHER_PROGRAM}`;
}

export const REMEDY_FOR_FAULT = "It stopped answering. Unplug it and plug it in again.";

export function remedyForNoList(platform: NodeJS.Platform): string {
  const repair = platform === "linux" ? "Install libudev and libusb, then restart" : "Reinstall";
  return `USB readers cannot be used on this machine. ${repair} Grainpass, or set the scanner to keyboard mode.`;
}
