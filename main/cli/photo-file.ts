import { readFile, stat } from "node:fs/promises";
import { MAX_PHOTO_BYTES, type UploadProblem } from "../contract/hints.ts";
import { decodePhoto, MIN_PHOTO_SIDE } from "../photo/decode.ts";
import type { Photo } from "../photo/image.ts";
import { UsageError } from "./usage-error.ts";

const CAUSES: Readonly<Record<UploadProblem, string>> = {
  empty: "the file is empty",
  "not-an-image": "it is not an image in JPEG, PNG or HEIC format",
  truncated: "the image is truncated or damaged",
  tiny: `the image is too small; each side needs at least ${MIN_PHOTO_SIDE} pixels`,
  "too-many-bytes": "the file is larger than 40 MB; use the camera's normal mode",
  "too-complex": "the image would take too long to decode; use the camera's normal mode",
  "too-many-pixels": "the image has more than 110 megapixels; use the camera's normal mode",
};

const FILE_CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder; name the photos in it",
  EACCES: "permission to read it is denied",
};

async function readBytes(path: string): Promise<Uint8Array | null> {
  try {
    return (await stat(path)).size > MAX_PHOTO_BYTES ? null : await readFile(path);
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new UsageError(`${path}: ${FILE_CAUSES[code] ?? message}.`);
  }
}

export async function readPhotoFile(path: string): Promise<Photo> {
  const bytes = await readBytes(path);
  if (!bytes) throw new UsageError(`${path}: ${CAUSES["too-many-bytes"]}.`);
  const decoded = await decodePhoto(bytes);
  if (!decoded.ok) throw new UsageError(`${path}: ${CAUSES[decoded.problem]}.`);
  return decoded.photo;
}
