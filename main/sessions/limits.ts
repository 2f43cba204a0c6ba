/** From the start to the phone's claim, and again from the claim to the customer's answer. */
export const WAITING_MS = 180_000;
/** For each photo. Long enough for two challenges, so that a slow customer gets a fresh one. */
export const PHOTO_MS = 180_000;
/** Opening the camera, focusing and uploading take half a minute. A forger gets little more. */
export const CHALLENGE_MS = 90_000;
export const PIN_MS = 120_000;
/** A manager may have to walk to the lane. */
export const MANAGER_MS = 300_000;
/** How long the kiosk shows a result when nobody is waiting. */
export const RESULT_MS = 8_000;

export const MAX_RETAKES = 3;
export const MAX_WRONG_PINS = 5;
/** The forgery check looks for what two photos share, so one is never enough. */
export const MIN_PURCHASE_PHOTOS = 2;
export const MAX_PURCHASE_PHOTOS = 4;
export const MAX_ENROLMENT_PHOTOS = 8;
