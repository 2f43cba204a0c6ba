import { readWindow } from "../address-bar/read.ts";
import { loadReader } from "../address-bar/read-bar.ts";
import type { WindowReading } from "../address-bar/types.ts";
import type { Photo } from "../photo/image.ts";
import { collectGarbage } from "./garbage.ts";

/** The entry of the thread that reads address bars. Without a photo it only loads the model. */
export default async function runWindowTask(photo: Photo | null): Promise<WindowReading | null> {
  if (photo) return readWindow(photo).finally(() => setImmediate(collectGarbage));
  await loadReader();
  return null;
}
