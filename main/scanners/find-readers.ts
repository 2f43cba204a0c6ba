import { createHash } from "node:crypto";
import type { ReaderStatus } from "../contract/readers.ts";
import type { Decoder } from "./decoder.ts";
import type { Hid, HidDevice } from "./hid.ts";
import { hidPosDecoder } from "./hid-pos.ts";
import { decodeSwipe } from "./magtek.ts";

const BARCODE_SCANNER = { usagePage: 0x8c, usage: 0x02 };
const MAGTEK = { vendorId: 0x0801, productId: 0x0002, usagePage: 0xff00 };
const NEWLAND_VENDOR_ID = 0x1eab;

export interface Reader {
  /** Of this reader in this socket. */
  readonly id: string;
  /** Of this reader in any socket. Null unless its serial number tells it from the others. */
  readonly serialId: string | null;
  readonly path: string;
  readonly name: string;
  readonly kind: ReaderStatus["kind"];
  newDecoder(): Decoder;
}

type Model = Pick<Reader, "kind" | "newDecoder">;

/** By usage, since a scanner's keyboard and its silent vendor interface have the same ids. */
function modelOf({ vendorId, productId, usagePage, usage }: HidDevice): Model | null {
  if (usagePage === BARCODE_SCANNER.usagePage && usage === BARCODE_SCANNER.usage) {
    const layout = vendorId === NEWLAND_VENDOR_ID ? "newland" : "with-aim";
    return { kind: "barcode", newDecoder: () => hidPosDecoder(layout) };
  }
  const isMagTek =
    vendorId === MAGTEK.vendorId &&
    productId === MAGTEK.productId &&
    usagePage === MAGTEK.usagePage;
  return isMagTek ? { kind: "swipe", newDecoder: () => decodeSwipe } : null;
}

function nameOf({ manufacturer = "", product = "" }: HidDevice, { kind }: Model): string {
  const name = product.startsWith(manufacturer) ? product : `${manufacturer} ${product}`;
  const shown = name.replace(/[\p{C}\s]+/gu, " ").trim();
  return shown || (kind === "swipe" ? "Swipe reader" : "Barcode scanner");
}

function shortHash(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 16);
}

/** Rejects if this machine's USB devices cannot be listed. */
export async function findReaders(hid: Hid): Promise<Reader[]> {
  // hidapi lists a device once for each of its usages.
  const byPath = new Map<string, { device: HidDevice; model: Model; unit: string }>();
  for (const device of await hid.list()) {
    const model = modelOf(device);
    const unit = [device.vendorId, device.productId, device.serialNumber].join(":");
    if (model && device.path) byPath.set(device.path, { device, model, unit });
  }
  const units = [...byPath.values()].map(({ unit }) => unit);
  return Promise.all(
    [...byPath].map(async ([path, { device, model, unit }]): Promise<Reader> => {
      // Cheap scanners of one model often share a serial number.
      const unique = device.serialNumber && units.indexOf(unit) === units.lastIndexOf(unit);
      return {
        ...model,
        id: shortHash(`${unit} ${await hid.socket(path)}`),
        serialId: unique ? shortHash(unit) : null,
        path,
        name: nameOf(device, model),
      };
    }),
  );
}
