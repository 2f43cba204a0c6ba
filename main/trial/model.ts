import Bowser from "bowser";
import readExif from "exif-reader";
import type { FrameSize } from "../prnu/types.ts";

/** How EXIF starts in JPEG and HEIC files, in either byte order. */
const EXIF_STARTS = ["Exif\0\0MM\0*", "Exif\0\0II*\0"];
const MAX_EXIF_BYTES = 65_536;
const MAX_NAME_LENGTH = 48;
/** Bowser knows few Android models. Chrome says "K" for all of them, which is too short to match. */
const ANDROID_MODEL = /Android [\d.]+; (?!Mobile|Tablet)([^;)]{2,}?)(?: Build\/|[;)])/;

/** The phone chooses this text, and a report prints it on a terminal. */
function printable(text: unknown): string {
  if (typeof text !== "string") return "";
  return text.replace(/\p{C}/gu, "").trim().slice(0, MAX_NAME_LENGTH);
}

function modelInExif(file: Buffer): string | null {
  const at = EXIF_STARTS.map((start) => file.indexOf(start, 0, "latin1")).find((at) => at >= 0);
  if (at === undefined) return null;
  try {
    const tags = readExif(file.subarray(at, at + MAX_EXIF_BYTES)).Image;
    const [make, model] = [printable(tags?.Make), printable(tags?.Model)];
    if (!model) return null;
    return model.toLowerCase().startsWith(make.toLowerCase()) ? model : `${make} ${model}`;
  } catch {
    return null;
  }
}

function deviceInUserAgent(userAgent: string): string {
  if (!userAgent) return "";
  const { platform, os } = Bowser.parse(userAgent);
  return printable(ANDROID_MODEL.exec(userAgent)?.[1] ?? platform.model ?? os.name);
}

/** Browsers may drop the camera's tags. The pixel size then tells a maker's models partly apart. */
export function phoneModel(file: Buffer, userAgent: string, { width, height }: FrameSize): string {
  return modelInExif(file) ?? `${deviceInUserAgent(userAgent) || "Unknown"} ${width}x${height}`;
}
