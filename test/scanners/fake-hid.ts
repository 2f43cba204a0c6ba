import { EventEmitter } from "node:events";
import type { Hid, HidDevice } from "../../main/scanners/hid.ts";

const SCANNER = { usagePage: 0x8c, usage: 2 };
export const HONEYWELL = {
  ...SCANNER,
  vendorId: 0x0c2e,
  productId: 0x0b87,
  manufacturer: "Honeywell",
  product: "1450g",
};
export const NEWLAND = { ...SCANNER, vendorId: 0x1eab, productId: 0x1d10, product: "FM430" };
export const MAGTEK = { vendorId: 0x0801, productId: 0x0002, usagePage: 0xff00, usage: 1 };

/** Where each layout has its AIM id and its data. */
const LAYOUTS = { honeywell: [2, 5], shifted: [3, 6], newland: [null, 2] } as const;
export type Layout = keyof typeof LAYOUTS;

export function barcode(
  data: string | Buffer,
  layout: Layout = "honeywell",
  aim = "]C0",
): Buffer[] {
  const [aimAt, dataAt] = LAYOUTS[layout];
  const bytes = Buffer.from(data);
  return Array.from({ length: Math.ceil(bytes.length / 56) }, (_, index) => {
    const part = bytes.subarray(56 * index, 56 * (index + 1));
    const report = Buffer.alloc(64);
    report.set([2, part.length]);
    if (aimAt !== null) report.write(aim, aimAt);
    report.set(part, dataAt);
    report[63] = 56 * (index + 1) < bytes.length ? 1 : 0;
    return report;
  });
}

export function swipe(tracks: readonly string[], errors: readonly number[] = []): Buffer {
  const report = Buffer.alloc(337);
  report.set(errors);
  for (const [index, track] of tracks.entries()) {
    report[3 + index] = track.length;
    report.write(track, [7, 117, 227][index], "latin1");
  }
  return report;
}

/** USB devices that a test plugs in, scans with and pulls out. */
export class FakeHid implements Hid {
  devices: HidDevice[] = [];
  broken = false;
  lists = 0;
  readonly forbidden = new Set<string>();
  readonly connections = new Map<EventEmitter, string>();

  async list() {
    this.lists++;
    if (this.broken) throw new Error("libudev.so.1: cannot open shared object file");
    return this.devices;
  }

  async open(path: string) {
    if (this.forbidden.has(path)) throw new Error(`cannot open device with path ${path}`);
    const events = new EventEmitter();
    this.connections.set(events, path);
    return Object.assign(events, { close: async () => void this.connections.delete(events) });
  }

  async socket(path: string) {
    return path;
  }

  plug(path: string, device: HidDevice): void {
    this.devices = [...this.devices, { ...device, path }];
  }

  unplug(path: string): void {
    this.devices = this.devices.filter((device) => device.path !== path);
    this.#emit(path, "error", "could not read from HID device");
  }

  send(path: string, ...reports: Buffer[]): void {
    for (const report of reports) this.#emit(path, "data", report);
  }

  #emit(path: string, event: string, value: unknown): void {
    for (const [events, openPath] of this.connections) {
      if (openPath === path) events.emit(event, value);
    }
  }
}
