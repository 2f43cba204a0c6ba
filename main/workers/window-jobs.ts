import { LINE_HEIGHT_PX, recognise } from "../address-bar/ocr/network.ts";
import { readWindow } from "../address-bar/read.ts";
import type { WindowReading } from "../address-bar/types.ts";
import type { Photo } from "../photo/image.ts";
import { collectGarbage } from "./garbage.ts";

const WARM_UP_LINES = 3;
const WARM_UP_WIDTH_PX = 320;

/** The entry of the thread that reads address bars. Without a photo it only gets the model ready. */
export default async function runWindowTask(photo: Photo | null): Promise<WindowReading | null> {
  if (photo) return readWindow(photo).finally(() => setImmediate(collectGarbage));
  const [width, height] = [WARM_UP_WIDTH_PX, LINE_HEIGHT_PX];
  // The first lines run in code that is not optimised yet, and take several times as long.
  for (let line = 0; line < WARM_UP_LINES; line++)
    await recognise({ width, height, data: new Float32Array(width * height) });
  return null;
}
