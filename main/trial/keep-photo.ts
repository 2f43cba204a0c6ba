import type { Photo } from "../photo/image.ts";
import { frameSize } from "../prnu/layout.ts";
import { collectGarbage } from "../workers/garbage.ts";
import { photoFile, type SealedFolder, writeSealed } from "./folder.ts";
import { phoneModel } from "./model.ts";
import type { PhotoRecord } from "./records.ts";
import { untag } from "./untag.ts";

/** More than the encryption's overhead, a photo's record and its session's ending together. */
const RECORD_ALLOWANCE_BYTES = 4096;

export interface TrialPhoto {
  readonly bytes: Uint8Array;
  readonly photo: Photo;
  readonly userAgent: string;
  readonly facts: Omit<PhotoRecord, "model" | "mirrorTagged">;
}

export interface KeepTask extends TrialPhoto {
  readonly folder: SealedFolder;
  readonly roomBytes: number;
}

async function writePhoto(task: KeepTask): Promise<number | null> {
  const { bytes, photo, userAgent, facts, folder, roomBytes } = task;
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const untagged = await untag(file, photo);
  if (untagged.length + RECORD_ALLOWANCE_BYTES > roomBytes) return null;
  const model = phoneModel(file, userAgent, frameSize(photo));
  const record: PhotoRecord = { ...facts, model, mirrorTagged: photo.mirrorTagged };
  const { sessionId, challenge } = facts;
  const write = (part: "photo" | "record", plain: Uint8Array): Promise<number> =>
    writeSealed(folder, photoFile(sessionId, challenge.serial, part), plain);
  // The record comes last, so that it never names a photo that is not there.
  const photoBytes = await write("photo", untagged);
  return photoBytes + (await write("record", Buffer.from(JSON.stringify(record))));
}

/** The entry of the trial's thread. Gives the bytes written, or null if there was no room. */
export default function keepPhoto(task: KeepTask): Promise<number | null> {
  return writePhoto(task).finally(() => setImmediate(collectGarbage));
}
