import { z } from "zod";

export const MAX_PHOTO_BYTES = 40 * 1024 * 1024;
export const MAX_PHOTO_PIXELS = 110_000_000;

/** The upload was no usable photo. It costs the customer neither a retake nor the challenge. */
export const UploadProblem = z.enum([
  "empty",
  "not-an-image",
  "truncated",
  "tiny",
  "too-many-bytes",
  "too-many-pixels",
  "too-complex",
]);
export type UploadProblem = z.infer<typeof UploadProblem>;

/** The photo is too poor to judge. It costs one retake and gets a new challenge. */
export const PhotoProblem = z.enum([
  "code-unreadable",
  "blurred",
  "dark",
  "clipped",
  "too-far",
  "too-close",
  "different-mode",
  "analysis-failed",
  "challenge-expired",
]);
export type PhotoProblem = z.infer<typeof PhotoProblem>;

export const HintCode = z.enum([...UploadProblem.options, ...PhotoProblem.options]);
export type HintCode = z.infer<typeof HintCode>;

/** What the customer reads: the cause, then what to do next. */
export const HINTS: Readonly<Record<HintCode, string>> = {
  empty: "The file was empty. Take the photo again.",
  "not-an-image": "That file is not a photo (JPEG, PNG or HEIC). Use your camera.",
  truncated: "The photo was cut off or damaged on its way here. Take it again.",
  tiny: "The photo is too small. Use your camera at full size.",
  "too-many-bytes": "The photo is larger than 40 MB. Use your camera's normal mode.",
  "too-many-pixels": "The photo has more than 110 megapixels. Use your camera's normal mode.",
  "too-complex": "That file would take too long to read. Use your camera's normal mode.",
  "code-unreadable": "We could not read the code. Get the whole grey picture in view.",
  blurred: "The photo is blurred. Hold still, tap to focus, and try again.",
  dark: "The photo is too dark. Fill the view with the grey picture.",
  clipped: "The photo is too bright. Turn off the flash and avoid reflections.",
  "too-far": "You are too far away. Move closer, until the grey picture fills the view.",
  "too-close": "You are too close. Move back until you see all four corners.",
  "different-mode": "The camera's mode changed. Use the same lens and size for every photo.",
  "analysis-failed": "We could not check that photo. Please take it again.",
  "challenge-expired": "The picture on the screen has changed. Photograph the new one.",
};
