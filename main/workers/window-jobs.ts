import { readAddressBar, readWindow } from "../address-bar/read.ts";
import { rehearsalPicture } from "../address-bar/rehearsal.ts";
import type { WindowReading } from "../address-bar/types.ts";
import type { Photo } from "../photo/image.ts";
import { collectGarbage } from "./garbage.ts";

/** The first readings run in code that is not optimised yet, and take twice as long. */
const REHEARSALS = 2;

async function rehearse(): Promise<null> {
  const picture = rehearsalPicture();
  for (let round = 0; round < REHEARSALS; round++) await readAddressBar(picture);
  return null;
}

/** The entry of the thread that reads address bars. Without a photo it only gets the reader ready. */
export default function runWindowTask(photo: Photo | null): Promise<WindowReading | null> {
  return (photo ? readWindow(photo) : rehearse()).finally(() => setImmediate(collectGarbage));
}
