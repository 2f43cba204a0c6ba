import { realpath } from "node:fs/promises";
import { basename, dirname } from "node:path";
import type { Device } from "node-hid";

export type HidDevice = Omit<Device, "release" | "interface">;

export interface HidConnection {
  on(event: "data", listener: (report: Uint8Array) => void): unknown;
  on(event: "error", listener: (error: unknown) => void): unknown;
  close(): Promise<void>;
}

/** The machine's USB devices. Nothing is ever written to one. */
export interface Hid {
  list(): Promise<HidDevice[]>;
  open(path: string): Promise<HidConnection>;
  /** The socket that a device is plugged into, as nearly as the system tells. */
  socket(path: string): Promise<string>;
}

/** Loaded on first use, so that a missing or unloadable binary fails only these calls. */
export const NODE_HID: Hid = {
  list: async () => (await import("node-hid")).devicesAsync(),
  // macOS would otherwise lock out `grainpass doctor`. The other systems always share.
  open: async (path) => (await import("node-hid")).HIDAsync.open(path, { nonExclusive: true }),
  async socket(path): Promise<string> {
    if (process.platform !== "linux") return path;
    // Linux numbers hidraw devices in the order of their arrival.
    return realpath(`/sys/class/hidraw/${basename(path)}/device`).then(dirname, () => path);
  },
};
